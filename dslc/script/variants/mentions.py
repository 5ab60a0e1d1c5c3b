"""Finds the names of the main model that its variants mention."""

from collections.abc import Iterator, Sequence

from dslc.check.program import File
from dslc.syntax import expressions as ex
from dslc.syntax import statements as st


def variant_names(files: Sequence[File]) -> tuple[str, ...]:
    """For `_VARIANT_NAMES`, from checked statements, in the order of the model's declarations."""
    statements = [each for file in files for each in file]
    own = dict.fromkeys(
        each.name
        for each in statements
        if isinstance(each, st.Declaration) and each.name.isidentifier() and not each.in_variant
    )
    mentioned = {
        name
        for each in statements
        if each.in_variant and not isinstance(each, st.TableIn)
        for name in _mentioned(each, tuple(own))
    }
    return tuple(name for name in own if name in mentioned)


def _mentioned(statement: st.Statement, everything: tuple[str, ...]) -> Iterator[str]:
    yield from statement.uses
    for each in st.nested([statement]):
        if isinstance(each, st.Extension):
            assert isinstance(each.target.target, ex.Reference)
            yield each.target.target.name
        elif isinstance(each, st.Declaration):
            yield each.name
        elif isinstance(each, st.Show | st.Reset):
            yield from each.names
        elif isinstance(each, st.Render):
            from dslc.report.template_names import names_in_template

            found = None
            if isinstance(each.template, ex.Constant):
                found = names_in_template(
                    each.template.span.source.folder / str(each.template.value)
                )
            yield from everything if found is None else found
