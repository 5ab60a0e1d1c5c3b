"""An exported file in; what CBC, GLPK or HiGHS makes of it out."""

import json
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

import highspy
import swiglpk as glpk


@dataclass
class Reading:
    optimum: float | None  # None if infeasible
    rows: list[str]
    columns: list[str]


class RefusedError(Exception):
    """The reader reported an error in the file."""


def load_highs(path):
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("mip_rel_gap", 0.0)
    if highs.readModel(str(path)) == highspy.HighsStatus.kError:
        raise RefusedError(path)
    return highs


def read_highs(path):
    highs = load_highs(path)
    highs.run()
    status = highs.getModelStatus().name
    assert status in ("kOptimal", "kInfeasible")
    optimum = highs.getObjectiveValue() if status == "kOptimal" else None
    return Reading(optimum, highs.getLp().row_names_, highs.getLp().col_names_)


def read_glpk(path):
    glpk.glp_term_out(glpk.GLP_OFF)
    lp = glpk.glp_create_prob()
    try:
        if path.suffix == ".lp":
            failed = glpk.glp_read_lp(lp, None, str(path))
        else:
            failed = glpk.glp_read_mps(lp, glpk.GLP_MPS_FILE, None, str(path))
        if failed:
            raise RefusedError(path)
        assert glpk.glp_simplex(lp, None) == 0
        status = glpk.glp_get_status(lp)
        if status == glpk.GLP_OPT:
            assert glpk.glp_intopt(lp, None) == 0
            status = glpk.glp_mip_status(lp)
        assert status in (glpk.GLP_OPT, glpk.GLP_NOFEAS)
        return Reading(
            glpk.glp_mip_obj_val(lp) if status == glpk.GLP_OPT else None,
            [glpk.glp_get_row_name(lp, i + 1) for i in range(glpk.glp_get_num_rows(lp))],
            [glpk.glp_get_col_name(lp, j + 1) for j in range(glpk.glp_get_num_cols(lp))],
        )
    finally:
        glpk.glp_delete_prob(lp)


def read_cbc(paths):
    """All files in one child process: CBC ends its process on a file that it dislikes."""
    child = subprocess.run(
        [sys.executable, __file__, *map(str, paths)], capture_output=True, text=True, timeout=120
    )
    assert child.returncode == 0, child.stdout[-2000:] + child.stderr[-2000:]
    return {path: Reading(*json.loads(Path(f"{path}.json").read_text())) for path in paths}


def _solve_with_cbc(path):
    import mip
    from mip.cbc import cbc_set_parameter

    model = mip.Model(solver_name=mip.CBC)
    model.verbose, model.threads, model.max_mip_gap = 0, 1, 0.0
    model.read(path)
    # CBC's bound propagation calls some feasible problems infeasible, from a file or not.
    cbc_set_parameter(model.solver, "boundPropLevel", "off")
    status = model.optimize().name
    assert status in ("OPTIMAL", "INFEASIBLE", "INT_INFEASIBLE"), (path, status)
    optimum = model.objective_value if status == "OPTIMAL" else None
    return optimum, [row.name for row in model.constrs], [column.name for column in model.vars]


if __name__ == "__main__":
    for argument in sys.argv[1:]:
        Path(f"{argument}.json").write_text(json.dumps(_solve_with_cbc(argument)))
