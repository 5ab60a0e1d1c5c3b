"""Seeded synthetic inputs. Files are written piece by piece: a child process's peak memory
starts from that of its parent, which must therefore stay small."""

import itertools
import random

SIDE = 20
DENSITY = 0.05
DATA_FORMS = ("list", "table", "bracketed")

JOIN = f"""
param n; set I := 1..n; set J := 1..{SIDE}; set K := J; set L := J; set M := J;
set IJK within I cross J cross K;
set JKL within J cross K cross L;
set KLM within K cross L cross M;
var x{{I, J, K, L, M}} >= 0;
s.t. c{{i in I}}: sum{{j in J, k in K, l in L, m in M:
    (i,j,k) in IJK and (j,k,l) in JKL and (k,l,m) in KLM}} x[i,j,k,l,m] >= 0;
"""
DENSE = """
param n;
var x{1..n} >= 0;
minimize total: sum{j in 1..n} x[j];
s.t. c{i in 1..n}: sum{j in 1..n} (1 + (i * j) mod 7) * x[j] >= i;
"""


def join(folder, size):
    """Three 5%-dense sets of triples. Also as CSV, for the rivals."""
    chance, side = random.Random(1), range(1, SIDE + 1)
    with (folder / "join.dat").open("w") as data:
        data.write(f"param n := {size};\n")
        for name, first in (("JKL", side), ("KLM", side), ("IJK", range(1, size + 1))):
            data.write(f"set {name} :=\n")
            with (folder / f"{name}.csv").open("w") as csv:
                csv.write(",".join(name.lower()) + "\n")
                for a in first:
                    for pair in sorted(chance.sample(range(SIDE**2), int(DENSITY * SIDE**2))):
                        triple = f"{a},{pair // SIDE + 1},{pair % SIDE + 1}"
                        data.write(f"({triple})\n")
                        csv.write(f"{triple}\n")
            data.write(";\n")
    (folder / "join.mod").write_text(JOIN)
    return folder / "join.mod", folder / "join.dat"


def dense(folder, size):
    (folder / "dense.mod").write_text(DENSE)
    (folder / "dense.dat").write_text(f"param n := {size};\n")
    return folder / "dense.mod", folder / "dense.dat"


def large_data(folder, form):
    """10 MB of values for one parameter. The model uses one, so that reading is all there is."""
    chance, columns = random.Random(1), range(1, 501)
    with (folder / "large.dat").open("w") as data:
        data.write(
            f"param a: {' '.join(map(str, columns))} :=\n" if form == "table" else "param a :=\n"
        )
        for row in itertools.count(1):
            values = [f"{chance.uniform(0, 1000):.4f}" for _ in columns]
            if form == "table":
                data.write(f"r{row} {' '.join(values)}\n")
            else:
                entry = "r{} {} {}\n" if form == "list" else "[r{},{}] {}\n"
                data.writelines(entry.format(row, *pair) for pair in enumerate(values, 1))
            if data.tell() >= 10_000_000:
                break
        data.write(f";\nset R := {' '.join(f'r{n}' for n in range(1, row + 1))};\nend;\n")
    model = "set R; param a{R, 1..500} >= 0; var x >= a['r1',1]; minimize o: x;\nend;\n"
    (folder / "large.mod").write_text(model)
    return folder / "large.mod", folder / "large.dat"
