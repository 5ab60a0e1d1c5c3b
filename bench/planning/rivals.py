"""What dslc is set beside: an outside annealer, and HiGHS alone on the exported model."""

import subprocess
import sys

import highspy
from planning.runs import MODEL, ROOT


def annealed(runs, program, file, network, seconds, seed):
    """`program NETWORK.json SECONDS SEED` prints a plan, which the checker prices."""

    def measure(out):
        command = [sys.executable, program, file, str(seconds), str(seed)]
        done = subprocess.run(command, capture_output=True, text=True)
        if done.returncode == 0:
            (out / "plan.json").write_text(done.stdout)
        return runs.checked(out, network)

    return runs.kept(f"{file.stem}-annealer-{seed}", measure)


def plain_highs(runs, data, seconds, seed):
    """The objective of its best solution, or None."""

    def measure(out):
        exported = out / "model.mps"
        command = [sys.executable, "-m", "dslc", "export", MODEL, data, "-o", exported]
        subprocess.run(command, cwd=ROOT, check=True, capture_output=True)
        highs = highspy.Highs()
        options = {"output_flag": False, "threads": 1, "time_limit": float(seconds)}
        for name, value in (options | {"random_seed": seed}).items():
            highs.setOptionValue(name, value)
        highs.readModel(str(exported))
        exported.unlink()
        highs.run()
        info = highs.getInfo()
        is_found = info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible
        return {"objective": info.objective_function_value if is_found else None}

    return runs.kept(f"{data.stem}-highs-{seed}", measure)["objective"]
