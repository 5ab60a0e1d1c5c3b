"""What a run leaves in --out besides the model's own files: `result.json` and a report."""

import contextlib
from typing import Any

from dslc.errors import Code, Diagnostic, ModelError
from dslc.formats.writing.atomic import atomic_write
from dslc.script.environment.output_files import RESULT_FILE, OutputFiles, reporting_failure
from dslc.script.session import Session
from dslc.script.solves.result import read_result

REPORT_FILE = "report.html"
_MOST_SECONDS_FOR_DUALS = 10.0


def store_result(session: Session, files: OutputFiles, **more: Any) -> list[Diagnostic]:
    """Returns a warning for each file of an earlier run that this one has not written again."""
    if files.out is None or session.result is None:
        return []
    path, stale = files.out / RESULT_FILE, list[str]()
    with contextlib.suppress(ModelError, TypeError):  # no earlier result, or not one of ours
        if files.earlier is None:
            files.earlier = []
            earlier = read_result(path)
            files.earlier = [*earlier.get("files", ()), *earlier.get("stale_files", ())]
        stale = [n for n in files.earlier if n not in files.rendered and (files.out / n).exists()]
    text = session.result.to_json(
        figures=session.figures,
        interrupted=session.interrupted,
        files=files.rendered,
        stale_files=stale,
        **more,
    )
    with reporting_failure(path, None), atomic_write(path) as file:
        file.write(text.encode())
    message = "{} is from an earlier run; this one did not write it"
    return [Diagnostic(Code.FILE, message.format(files.out / n), severity="warning") for n in stale]


def store_report(
    session: Session, files: OutputFiles, title: str, seconds_left: float, explanation: str | None
) -> None:
    """The default report, unless the model has rendered its own."""
    if files.out is None or session.result is None or REPORT_FILE in files.rendered:
        return
    from dslc.results.default_report import default_report
    from dslc.script.solves.solving import settings_for
    from dslc.solve.api import duals_at

    solution, seconds = session.result.solution, min(seconds_left, _MOST_SECONDS_FOR_DUALS)
    if solution.duals is None and solution.values is not None and seconds > 0:
        settings = settings_for(session.options, seconds)
        solution = duals_at(session.result.problem, solution.values, settings)
    page = default_report(title, session.instance, session.result, solution.duals, explanation)
    files.render_to(REPORT_FILE, page, False, None)
