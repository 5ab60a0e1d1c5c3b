"""AMPL's options: those that dslc honours, those that cannot matter, and those that it lacks.

Their values are text, as in AMPL (A.14.1), and are read where they are used.
"""

from fnmatch import fnmatchcase

from dslc.arrays.members import parse_number
from dslc.instantiate.entities.suffixes import STATUS_TABLES

DISPLAY_DEFAULTS = {
    "display_1col": "20",
    "display_eps": "0",
    "display_max_2d_cols": "0",
    "display_precision": "6",
    "display_round": "",
    "display_set_1col": "0",
    "display_transpose": "0",
    "display_width": "79",
    "gutter_width": "3",
    "omit_zero_cols": "0",
    "omit_zero_rows": "0",
}
_OTHER_NUMBERS = {
    "csvdisplay_header": "1",
    "csvdisplay_precision": "0",
    "csvdisplay_round": "",
    "expand_precision": "15",
    "expand_round": "",
    "objective_precision": "10",
    "print_precision": "15",
    "print_round": "",
    "randseed": "",
    "solution_precision": "",
    "solution_round": "",
    "solver_msg": "1",
}
DEFAULTS = {
    **DISPLAY_DEFAULTS,
    **_OTHER_NUMBERS,
    "print_separator": " ",
    "relax_integrality": "0",
    "solver": "cbc",
    "solve_result_table": (
        "0 solved\n100 solved?\n200 infeasible\n300 unbounded\n400 limit\n500 failure\n"
    ),
    **{
        f"{name}_table": "".join(f"{number} {word}\n" for number, word in table.items())
        for name, table in STATUS_TABLES.items()
    },
}
# Read at a solve, where a suffix is used, and where a file is looked for.
_READ_LATER = ("*_options", "*_table", "ampl_include")
# These steer AMPL's presolve, its messages, or its files for the solver.
_HARMLESS = """
    presolve presolve_assoc presolve_*max presolve_warnings show_* var_bounds substout linelim
    constraint_drop_tol infeas_clear *_boundtol boundtol_max pl_linearize pl_bigM nl_* *_oopt
    send_statuses *_initial_guesses output_precision MD_precision integer_markers TMPDIR
    times gentimes eexit Cautions bad_subscripts *_warn cmdtrace *prompt* log_model log_data
    solve_exitcode_max shell_* table_debug* version
""".split()  # noqa: SIM905
# With AMPL's default, which is what dslc does, and what the script misses otherwise.
_LACKING = {
    **dict.fromkeys(
        ("presolve_eps", "presolve_fixeps"), ("0", "dslc keeps its own tolerances for bounds")
    ),
    "presolve_inteps": ("1e-6", "dslc keeps its own tolerance for whole numbers"),
    "send_suffixes": ("3", "suffixes such as .sosno still count"),
    "project_fixed_vars": (None, "a variable fixed outside its bounds makes a problem infeasible"),
    "compl_warn": ("1", "a complementarity system need not be square"),
    "allow_NaN": ("0", "an operation without a result is still an error"),
    **dict.fromkeys(("log_file", "presolve_logfile"), ("", "no log is written")),
    **dict.fromkeys(("auxfiles", "outopt"), ("", "no such files are written")),
}


def is_known(name: str) -> bool:
    patterns = (*_READ_LATER, *_HARMLESS)
    return name in DEFAULTS or name in _LACKING or any(fnmatchcase(name, p) for p in patterns)


def what_is_lost(name: str, text: str) -> str | None:
    """What dslc does in place of an option that could change an answer or write a file."""
    default, consequence = _LACKING.get(name, (text, None))
    return None if text == default else consequence


def is_readable(name: str, text: str) -> bool:
    """Any text switches a `_round` option off, and empty text restores an unset one."""
    default = {**DISPLAY_DEFAULTS, **_OTHER_NUMBERS}.get(name)
    if default is None or name.endswith("_round") or (not text and name.endswith("_precision")):
        return True
    return text == default or option_number(text) is not None


def option_number(text: str) -> float | None:
    """Limited to a size that is safe to turn into an integer."""
    number = 1e300 if text == "Infinity" else parse_number(text.strip())
    return None if number is None else max(-1e300, min(number, 1e300))
