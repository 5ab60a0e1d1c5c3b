"""Tells the main model's statements from those of its variants."""

from collections.abc import Sequence
from dataclasses import replace

from dslc.check.program import File
from dslc.syntax import statements as st


def with_variant_boundaries(files: Sequence[File]) -> list[File]:
    """A variant is a further file, or the text around a whole model that a file brings in."""
    first, *further = files
    starts = [n for n, each in enumerate(first) if isinstance(each, st.VariantStart)]
    around = {first[n].span.source for n in starts}
    end = starts[0] if starts else len(first)
    model = [
        replace(each, in_variant=True) if n > end or each.span.source in around else each
        for n, each in enumerate(first)
    ]
    return [model, *([replace(each, in_variant=True) for each in file] for file in further)]
