"""Finds what a variant says in vain, because the running order lets something else win."""

import re
from collections.abc import Iterator, Sequence

from dslc.check.program import File
from dslc.errors import Code, Diagnostic
from dslc.script.table.order import given_names
from dslc.script.variants.set_argument import OVERRIDE
from dslc.syntax import expressions as ex
from dslc.syntax import statements as st


def ineffective_changes(
    model: File, further: Sequence[File], early_commands: File, overrides: Sequence[str]
) -> Iterator[Diagnostic]:
    """`early_commands` are those of the further files that run before the model's own."""
    early = set(st.nested(early_commands))
    is_set = {match[1] for match in map(OVERRIDE.fullmatch, overrides) if match}
    for number, file in enumerate(further):
        later = {n: each for f in further[number + 1 :] for each in f for n in given_names(each)}
        for let in st.nested(file):
            if not (isinstance(let, st.Let) and let in early):
                continue
            target = let.selection.target
            assert isinstance(target, ex.Reference)
            name = target.name
            if name in is_set:
                message = f"--set or --sweep gives {name} too, and wins over this let"
                hint = "to build on the value that is set, put the change in another parameter"
                yield Diagnostic(Code.OVERRULED, message, target.span, (), hint, "warning")
            elif name in later and not re.search(rf"\b{name}\b", let.value.span.text):
                message = f"this let wins over the data for {name} at {later[name].span}"
                hint = "all data is read before any command runs; give the later value with let"
                yield Diagnostic(Code.OVERRULED, message, target.span, (), hint, "warning")
    yield from _idle_objectives(model, [each for file in further for each in st.nested(file)])


def _idle_objectives(model: File, changes: File) -> Iterator[Diagnostic]:
    first = next((each for each in model if isinstance(each, st.Objective)), None)
    commands = [each for each in changes if not isinstance(each, st.Objective | st.Extension)]
    used = {name for each in commands for name in each.uses}
    drops = {name for each in commands if isinstance(each, st.Drop) for name in each.uses}
    if first is None or first.name in drops:
        return
    for each in changes:
        if isinstance(each, st.Objective) and not each.replaces and each.name not in used:
            message = f"{each.name} is not optimised, because {first.name} comes first"
            hint = f"add `objective {each.name};`"
            yield Diagnostic(Code.OVERRULED, message, each.span, (), hint, "warning")
