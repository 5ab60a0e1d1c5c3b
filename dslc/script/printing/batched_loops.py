"""Evaluates a `for` that only prints for many members at once, giving its text in written order.

Such a loop changes nothing that it reads. If anything goes wrong, nothing has been written yet, and
the caller runs the loop member by member to meet the fault in its proper place.
"""

from collections.abc import Sequence
from typing import NamedTuple

from dslc.arrays.frame import Frame
from dslc.errors import ModelError, NoSolutionError
from dslc.instantiate.evaluation.evaluator import Evaluator
from dslc.instantiate.evaluation.formatting import format_rows
from dslc.syntax import statements as st

MEMBERS_AT_ONCE = 1024
_MOST_ROWS = 2**16  # of an inner loop, which bounds the memory and the wait for a time limit


class Printed(NamedTuple):
    command: st.Printf
    file: str | None
    text: str


class _TooLarge(Exception):
    pass


def only_prints(body: Sequence[st.Statement]) -> bool:
    return all(
        only_prints(each.body) if isinstance(each, st.For) else isinstance(each, st.Printf)
        for each in body
    )


def printed_at_once(
    ev: Evaluator, body: Sequence[st.Statement], members: Frame
) -> list[Printed] | None:
    """None if the loop must go member by member."""
    try:
        return [printed for row in _by_row(ev, body, members) for printed in row]
    except (ModelError, NoSolutionError, _TooLarge):
        return None


def _by_row(ev: Evaluator, body: Sequence[st.Statement], frame: Frame) -> list[list[Printed]]:
    rows: list[list[Printed]] = [[] for _ in range(frame.size)]
    for command in body if frame.size else ():
        assert isinstance(command, st.For | st.Printf)
        inner = ev.expand(command.domain, frame)
        if inner.size > _MOST_ROWS:
            raise _TooLarge
        parents = inner.rows_in(frame).tolist()
        if isinstance(command, st.For):
            for parent, printed in zip(parents, _by_row(ev, command.body, inner), strict=True):
                rows[parent] += printed
            continue
        pieces: list[list[str]] = [[] for _ in rows]
        texts = format_rows(ev, command.format, command.arguments, inner)
        for parent, text in zip(parents, texts, strict=True):
            pieces[parent].append(text)
        files = ev.texts(command.redirection.file, frame) if command.redirection else None
        for number, row in enumerate(rows):
            row.append(Printed(command, files[number] if files else None, "".join(pieces[number])))
    return rows
