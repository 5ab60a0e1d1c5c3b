import pytest

# The optimum: north sends 30 to a (1 each), south 20 to b (2 each): 70, plus 5.
SHIPPING = """\
set PLANTS; set TOWNS;
param supply{PLANTS} >= 0; param demand{TOWNS} >= 0; param price{PLANTS, TOWNS};
var ship{PLANTS, TOWNS} >= 0;
minimize cost: 5 + sum{p in PLANTS, t in TOWNS} price[p,t] * ship[p,t];
s.t. output{p in PLANTS}: sum{t in TOWNS} ship[p,t] <= supply[p];
s.t. need{t in TOWNS}: sum{p in PLANTS} ship[p,t] >= demand[t];
"""
SHIPPING_DATA = """\
param: PLANTS: supply := north 40 south 40;
param: TOWNS: demand := a 30 b 20;
param price: a b := north 1 4 south 3 2;
"""
# Market split: any choice is feasible, so solutions come at once, but no solver proves the best.
ENDLESS = """\
param weight{1..6, 1..60} := floor(Uniform(0, 100));
var pick{1..60} binary;
var miss{1..6} >= 0;
minimize total: 1 + sum{i in 1..6} miss[i];
s.t. split{i in 1..6, sign in {-1, 1}}:
    sign * sum{j in 1..60} weight[i,j] * (pick[j] - 0.5) <= miss[i];
solve;
printf "missed %g\\n", sum{i in 1..6} miss[i];
"""


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "ship.mod").write_text(SHIPPING)
    (tmp_path / "ship.dat").write_text(SHIPPING_DATA)
    (tmp_path / "endless.mod").write_text(ENDLESS)
    return tmp_path
