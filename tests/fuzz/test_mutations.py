import pytest

from tests.fuzz.mutating import case, outcome, refusing_to_hang, seeds


def test_the_seed_itself_compiles():
    assert outcome(seeds()[0]) == "compiled"


@pytest.mark.parametrize("first", [0, 75])
def test_mutations_compile_or_get_a_message(first, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    pairs, outcomes = seeds(), set()
    for seed in range(first, first + 75):
        with refusing_to_hang():
            outcomes.add(outcome(case(seed, pairs)[1]))
    assert {"compiled", "syntax", "unknown-name"} <= outcomes
