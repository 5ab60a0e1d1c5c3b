# The transportation problem: ship goods from depots to shops at the least cost.
#
#     dslc run models/transport.mod

set DEPOTS;
set SHOPS;
# What a depot holds (pallets).
param stock{DEPOTS} >= 0;
# What a shop has ordered (pallets).
param order{SHOPS} >= 0;
# Cost of shipping (euros/pallet).
param fare{DEPOTS, SHOPS} >= 0;
check: sum{s in SHOPS} order[s] <= sum{d in DEPOTS} stock[d], 'the orders exceed the stock';

# Goods shipped (pallets).
var ship{DEPOTS, SHOPS} >= 0;

minimize cost: sum{d in DEPOTS, s in SHOPS} fare[d,s] * ship[d,s];
s.t. within_stock{d in DEPOTS}: sum{s in SHOPS} ship[d,s] <= stock[d];
s.t. order_met{s in SHOPS}: sum{d in DEPOTS} ship[d,s] >= order[s];

solve;
display ship;
display order_met.dual;    # what one more pallet would cost

data;
param: DEPOTS: stock := harbour 50  inland 45;
param: SHOPS: order := north 30  centre 35  south 20;
param fare:   north  centre  south :=
    harbour       4       6      9
    inland        8       7      3;
end;
