"""Times `dslc` against `glpsol`, whole processes in turn, and prints Markdown tables.

    python bench/compile.py FOLDER [--parts check export ...] [--repeats 3]

FOLDER holds clones of the outside models: OSeMOSYS_GNU_MathProg, mosox and OSeMOSYS-CR, and GLPK's
examples in glpk/. docs/speed.md gives their sources. Run nothing else meanwhile.
"""

import argparse
import compileall
import shutil
import sys
import tempfile
from pathlib import Path

from compiling import generated
from measuring import in_turn, phases, table

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent
DSLC = [sys.executable, "-m", "dslc"]
OUTSIDE = {
    "atlantis": ("mosox/examples/osemosys.mod", "mosox/examples/ose_atl.dat"),
    "simplicity": (
        "OSeMOSYS_GNU_MathProg/src/osemosys.txt",
        "OSeMOSYS_GNU_MathProg/tests/simplicity.txt",
    ),
    "costa-rica": (
        "OSeMOSYS-CR/CODE/Long_Model.txt",
        "OSeMOSYS-CR/CODE/2_Scenarios_Outputs/osemosyscr_data_BAU.txt",
    ),
}
SIDE_BY_SIDE = ["dslc", "glpsol", "Times faster", "Share of memory", "dslc's phases (s)"]


def glpsol(model, data=None):
    return ["glpsol", "--check", "-m", model, *(["-d", data] if data else [])]


class Benchmark:
    def __init__(self, outside, scratch, repeats):
        self.outside, self.scratch, self.repeats = outside, scratch, repeats

    def in_turn(self, *commands, cwd=None):
        return in_turn(commands, self.repeats, cwd or self.scratch)

    def against_glpsol(self, name, files, export=False):
        ours, theirs = [*DSLC, "check", *files], glpsol(*files)
        if export:
            ours = [*DSLC, "export", *files, "-o", "ours.mps"]
            theirs += ["--wfreemps", "theirs.mps"]
        mine, other = self.in_turn([*ours, "--profile"], theirs)
        speed, memory = other.seconds / mine.seconds, mine.megabytes / other.megabytes
        return [name, mine, other, f"{speed:.1f}", f"{memory:.2f}", phases(mine)]

    def files(self, name):
        return [self.outside / file for file in OUTSIDE[name]]

    def check(self):
        rows = [self.against_glpsol(n, self.files(n)) for n in ("simplicity", "costa-rica")]
        rows.append(self.against_glpsol("huge.mod", [self.outside / "glpk/huge.mod"]))
        table(["`check`", *SIDE_BY_SIDE], rows)

    def export(self):
        rows = [self.against_glpsol(name, self.files(name), export=True) for name in OUTSIDE]
        table(["`export` to MPS", *SIDE_BY_SIDE], rows)

    def data(self):
        forms = generated.DATA_FORMS
        rows = [
            self.against_glpsol(form, generated.large_data(self.scratch, form)) for form in forms
        ]
        table(["10 MB of data", *SIDE_BY_SIDE], rows)

    def scaling(self):
        rows = []
        for name, sizes in (("join", (5_000, 50_000)), ("dense", (632, 2_000))):
            pair = []
            for size in sizes:
                files = getattr(generated, name)(self.scratch, size)
                rival = [sys.executable, HERE / "compiling/rivals.py", name, size]
                pair.append(
                    self.in_turn([*DSLC, "check", *files], [*rival, "pyomo"], [*rival, "linopy"])
                )
                counts = {each.output.split()[-2] for each in pair[-1]}
                if len(counts) > 1:
                    sys.exit(f"The three models of {name} differ in their non-zeros: {counts}")
                rows.append([f"{name}, {counts.pop()} non-zeros", *pair[-1]])
            growth = [
                f"{large.seconds / small.seconds:.1f} x time, "
                f"{large.megabytes / small.megabytes:.1f} x memory"
                for small, large in zip(*pair, strict=True)
            ]
            rows.append([f"{name}, growth", *growth])
        table(["Scaling", "dslc", "Pyomo", "linopy"], rows)

    def loading(self):
        script = [sys.executable, HERE / "compiling/loading.py", self.repeats]
        (measured,) = in_turn([script], 1, self.scratch)
        bulk, public = map(float, measured.output.split()[-2:])
        row = ["1,000,000 non-zeros", f"{bulk:.2f} s", f"{public:.2f} s", f"{bulk / public:.2f}"]
        table(["Loading into python-mip", "dslc", "`add_var`, `add_constr`", "Ratio"], [row])

    def start(self):
        check = [*DSLC, "check", ROOT / "models/dsep.dsep", ROOT / "cases/24node.dat", "--profile"]
        imports = [sys.executable, "-c", "import numpy, lark"]
        mine, floor = in_turn([check, imports], 3 * self.repeats, self.scratch)
        row = ["DSEP, 24 nodes", mine, floor, f"{mine.seconds / floor.seconds:.1f}", phases(mine)]
        table(["`check`", "dslc", "`import numpy, lark`", "Ratio", "dslc's phases (s)"], [row])

    def examples(self):
        copy = Path(
            shutil.copytree(self.outside / "glpk", self.scratch / "glpk")
        )  # some write files
        lags = []
        for model in sorted(copy.rglob("*.mod")):
            model.parent.chmod(0o755)
            mine, other = self.in_turn([*DSLC, "check", model], glpsol(model), cwd=model.parent)
            lags.append((mine.seconds - other.seconds, model.name, mine, other))
        lags.sort(reverse=True)
        shown = [*lags[:3], lags[len(lags) // 2]]
        rows = [[name, mine, other, f"{lag:.2f} s"] for lag, name, mine, other in shown]
        table(
            [f"The worst 3 of {len(lags)} examples, and the median", "dslc", "glpsol", "Behind"],
            rows,
        )


def main():
    parts = ["check", "export", "data", "scaling", "loading", "start", "examples"]
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path)
    parser.add_argument("--parts", nargs="+", choices=parts, default=parts)
    parser.add_argument("--repeats", type=int, default=3)
    arguments = parser.parse_args()
    if shutil.which("glpsol") is None:
        parser.error("glpsol is not installed; on Debian it is in glpk-utils")
    compileall.compile_dir(ROOT / "dslc", quiet=1)  # as pip does when it installs a package
    with tempfile.TemporaryDirectory() as scratch:
        benchmark = Benchmark(arguments.folder.resolve(), Path(scratch), arguments.repeats)
        in_turn(
            [[*DSLC, "check", *generated.dense(Path(scratch), 2)]], 1, scratch
        )  # the grammar cache
        for part in arguments.parts:
            getattr(benchmark, part)()


if __name__ == "__main__":
    main()
