"""`--set name[subscripts]=value`, applied as the data statement that it stands for."""

import re

from dslc.errors import Code, ModelError
from dslc.instantiate.entities.declared_sets import DeclaredSet
from dslc.instantiate.entities.instance import Instance
from dslc.instantiate.loading.data import load_data
from dslc.source import Source, Span
from dslc.syntax.data import DataParser

OVERRIDE = re.compile(r"""\s*(\w+)\s*(\[(?:[^\]'"]|'[^']*'|"[^"]*")*\])?\s*=(.*)""", re.DOTALL)
_ONE_WORD = re.compile(r"""[\w+\-.]+|'(?:[^']|'')*'|"(?:[^"]|"")*\"""")


def apply_override(instance: Instance, argument: Span) -> None:
    match = OVERRIDE.fullmatch(argument.text)
    if match is None:
        raise ModelError(Code.SYNTAX, "expected name=value or name[subscripts]=value", argument)
    name, subscripts, value = match[1], match[2] or "", match[3].strip()
    entity = instance.entities.get(name)
    if isinstance(entity, DeclaredSet):
        text = f"set {name}{subscripts} := {value};"
    else:
        if (entity and entity.index_names and not subscripts) or "*" in subscripts:
            message = f"name one member of {name}, as in {name}[...]={value}"
            raise ModelError(Code.SUBSCRIPTS, message, argument)
        # The shell has taken the quotes off text with spaces; a lone dot would mean no value.
        if value == "." or not _ONE_WORD.fullmatch(value):
            value = "'" + value.replace("'", "''") + "'"
        text = f"param {name} := {subscripts} {value};"
    statement, end = DataParser().statement(Source(f"--set {argument.text}", text), 0)
    if end < len(text):
        raise ModelError(Code.SYNTAX, "a value cannot hold a ';'", argument)
    load_data(instance, statement)
