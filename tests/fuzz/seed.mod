set I; set J ordered; set E within I cross J; set T := 1..3 by 1;
set NEAR{i in I} within J default setof{(i,j) in E} j;
set REACH{k in 0..2} dimen 2 := if k = 0 then E else REACH[k-1] union {('a', 1)} diff {};
param n integer > 0, default 2; param label{I} symbolic in {'p', 'q r'} default 'p';
param w{I, J} >= 0 default 0; param c{E}; param d{I, J, T} default 1; param on{I} binary;
param fib{k in 0..5} := if k <= 1 then 1 else fib[k-1] + fib[k-2];
param mix{j in J} := round(sqrt(ord(j)) ^ 2 mod 3 less 1, 1) div 1 + length(substr(j & 'x', 1, 1));
var x{(i,j) in E} >= -c[i,j], <= Infinity; var y{I} binary := 0; var z integer >= 0 <= n;
var total{i in I} = sum{j in NEAR[i]} x[i,j] / 2 + y[i];
check{i in I}: card(NEAR[i]) <= 3 and not exists{j in J} w[i,j] > 99, 'node ' & i;
minimize cost 'the cost': sum{i in I, j in J: (i,j) in E || w[i,j] <> 0} w[i,j] * y[i] + fib[5];
s.t. ranged{i in I: on[i]}: 0 <= total[i] - (if label[i] = 'p' then z) <= max{t in T} d[i,1,t];
s.t. step{j in J: j <> first(J)}: sum{(i,j) in REACH[2] inter E} x[i,j] >= mix[prev(j)] * z;
subject to plain: z + prod{t in T} t = min(n, 7) + card(I symdiff {'z'});
s.t. bent{i in I}: y[i] = 1 ==> <<0, 1; 2, {t in 1..2} t>> z <= 3 else abs(z - 1) >= min{t in T} t * y[i];
node hub: net_in <= 4; arc way{t in T} >= 0, to hub 2, obj cost t; extend total{i in I}: + max(z, 1);
redeclare subject to plain: z + card(union{i in I} NEAR[i]) >= 1; report {i in I} i, y[i];
search branch top {i in I}: y[i], z;
option mip_gap 0.01;
let {i in I} w[i, last(J)] := Uniform(0, 1) + abs(-n); let NEAR['a'] := J inter {1};
for {i in I} { if forall{t in T} t >= 1 then fix y[i] := 1; else drop ranged[i]; }
repeat while n < 4 { let n := n + 1; if n = 3 then continue; }
unfix y; restore ranged;
printf{(i,j) in E} "%s %5.2f %d\n", i, c[i,j], x[i,j].lb;
display I, NEAR, w, total, (1, 2) in E, {j in J: j > 1}, plain.slack, cost;
expand plain, z; show x; print {t in T} t; problem part: y, z, cost, bent; objective cost;
solve part;
