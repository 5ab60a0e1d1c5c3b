"""An output table's statement to its header and rows of members. An empty cell is ""."""

from collections.abc import Sequence

from dslc.arrays.frame import Frame
from dslc.arrays.members import Member, as_text, as_written
from dslc.errors import Code
from dslc.instantiate.evaluation.evaluator import Evaluator
from dslc.syntax import statements as st

Rows = list[Sequence[Member]]


def table_rows(ev: Evaluator, table: st.TableOut, outer: Frame, pattern: str | None) -> Rows:
    """The header comes first. `pattern` words the labels of a wide table."""
    frame = ev.expand(table.domain, outer)
    columns = [ev.members(column.value, frame) if frame.size else [] for column in table.columns]
    names = [column.field.name for column in table.columns if column.field]
    header: list[Member] = [name for name in names if name is not None]
    if None not in names:
        return [header, *zip(*columns, strict=True)]

    values, labels = columns.pop(), columns.pop(names.index(None))
    cells: dict[tuple[Member, ...], dict[Member, Member]] = {}
    for row, (label, value, *keys) in enumerate(zip(labels, values, *columns, strict=True)):
        line = cells.setdefault(tuple(keys), {})
        if label in line:
            message = f"two values fall into one cell under {as_written(label)}"
            hint = "give each other index of the domain a column"
            span = table.columns[-1].value.span
            raise ev.error(Code.DUPLICATE_DATA, message, span, frame, row, hint)
        line[label] = value
    across = list(dict.fromkeys(labels))
    if not any(isinstance(label, str) for label in across):
        across.sort()  # a sparse domain may meet stage 2 before stage 1
    header += [pattern.replace("*", as_text(label)) if pattern else label for label in across]
    return [header, *([*keys, *(line.get(u, "") for u in across)] for keys, line in cells.items())]
