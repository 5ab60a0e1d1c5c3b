"""A variant of version 0.1 may use that version's names, and may have declared any other."""

from pathlib import Path

import numpy as np

from dslc.syntax import statements as st
from tests.dsep.planning import MODEL, TOY
from tests.in_process import build, program

# Each name of the released model, with its kind and its number of subscripts.
LINES = Path(__file__).with_name("released_names.txt").read_text().splitlines()
RELEASED = {name: (kind, int(count)) for name, kind, count in map(str.split, LINES)}


def declarations():
    statements = program(MODEL).statements
    named = (s for s in statements if isinstance(s, st.Declaration) and s.name.isidentifier())
    return {each.name: each for each in named}


def test_the_released_names_keep_their_kind_and_are_the_reserved_ones():
    today = {name: (type(s).__name__, len(s.index_names)) for name, s in declarations().items()}
    assert RELEASED.items() <= today.items()
    assert today.keys() - st.unreserved_names(program(MODEL).statements).keys() == RELEASED.keys()


def test_a_variant_that_declares_every_other_name_changes_nothing():
    variant = "\n".join(f"param {n} default -7;" for n in declarations() if n not in RELEASED)
    plain, varied = build(MODEL, TOY), build(MODEL, TOY, variant)
    assert plain.size == varied.size
    for part in ("term_columns", "term_coefficients", "row_lower", "row_upper", "cost"):
        assert np.array_equal(getattr(plain, part), getattr(varied, part))
