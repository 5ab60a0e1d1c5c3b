# Warehouse location: open some sites, and serve each town from an open one.
#
#     dslc run models/warehouses.mod

set SITES;
set TOWNS;
# Cost of keeping a site open (thousand euros a year).
param rent{SITES} >= 0;
# Cost of serving a town from a site (thousand euros a year).
param delivery{SITES, TOWNS} >= 0;

# 1 if the site is open.
var open{SITES} binary;
# The share of a town's demand that a site serves (fraction).
var serves{SITES, TOWNS} >= 0;

minimize cost: sum{s in SITES} (rent[s] * open[s] + sum{t in TOWNS} delivery[s,t] * serves[s,t]);
s.t. served{t in TOWNS}: sum{s in SITES} serves[s,t] = 1;
s.t. only_if_open{s in SITES, t in TOWNS}: serves[s,t] <= open[s];

data;
param: SITES: rent := quay 30  ring 22  hill 16  moor 25;
set TOWNS := ash birch cedar elm fir;
param delivery:  ash  birch  cedar  elm  fir :=
    quay           5      9     28   31   22
    ring          17      8     11   24   19
    hill          33     27     14    6   21
    moor          26     30     23   12    4;
end;
