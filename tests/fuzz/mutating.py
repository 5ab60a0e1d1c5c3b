"""Mutates valid models and data. Whatever results must compile or get a ModelError, and soon.

A longer run: python -m tests.fuzz.mutating MINUTES [FIRST_SEED]
"""

import contextlib
import itertools
import random
import re
import signal
import sys
import tempfile
import time
import traceback
from collections import Counter
from pathlib import Path

from dslc.errors import ModelError, NoSolutionError
from dslc.explain.all_errors import all_errors
from dslc.script.environment.clock import Clock, OutOfTime
from dslc.script.environment.console import Console
from dslc.script.environment.options import Options
from dslc.script.environment.output_files import OutputFiles
from dslc.script.program import read_program
from dslc.script.session import Session
from dslc.source import Source
from tests.running import ROOT

HERE = Path(__file__).parent
TOKEN = re.compile(r"""\s+|\w+|'[^'\n]*'|"[^"\n]*"|:=|\.\.|[<>=]=|.""", re.DOTALL)
ODD = [*"\"'#()[]{}*/.,;:-+\\%$\0\u2212\xa0", "/*", "1e999", "1e300", "0", "-1", "0.5", "''", "{}"]
SORTS = [
    set(words.split())
    for words in (
        "+ - * / ^ & div mod less .. union diff inter cross symdiff",
        "< <= = >= > in within and or",
        "sum prod min max setof forall exists",
        "set param var let fix drop check display printf for if then else default integer binary",
    )
]
MOST_ROWS, HANG_SECONDS = 200_000, 60


def seeds():
    """(model, data) pairs: one that is dense in features, and the manual's examples."""
    pages = (page.read_text() for page in sorted(ROOT.glob("docs/*.md")))
    examples = [
        (block, "") for page in pages for block in re.findall(r"(?s)```ampl\n(.*?)```", page)
    ]
    dense = (HERE / "seed.mod").read_text(), (HERE / "seed.dat").read_text()
    return [dense] * max(1, len(examples)) + examples


def sort_of(token):
    operand = "operand" if re.match(r"""[\w'"]""", token) else "other"
    return next((sort for sort in SORTS if token in sort), operand)


def mutated(text, chance):
    tokens = TOKEN.findall(text)
    solid = [token for token in tokens if not token.isspace()]
    for _ in range(chance.choice([1, 1, 1, 1, 2, 3])):
        place = chance.choice([n for n, each in enumerate(tokens) if not each.isspace()] or [0])
        old = "".join(tokens[place : place + 1])
        # A token of the same sort mostly keeps the syntax, and so reaches the later stages.
        alike = [each for each in solid if sort_of(each) == sort_of(old)] or solid
        other = chance.randrange(len(tokens) + 1)
        width, new = chance.choice(
            [
                *[(1, [chance.choice(alike)])] * 8,
                (1, []),
                (1, [chance.choice(ODD)]),
                (0, [chance.choice(solid), " "]),
                (chance.randint(2, 12), []),
                (0, tokens[other : other + chance.randint(2, 12)]),
            ]
        )
        tokens[place : place + width] = new
    return "".join(tokens)


def case(seed, pairs):
    """Which file was mutated, and the texts."""
    chance = random.Random(seed)
    model, data = chance.choice(pairs)
    if data and chance.random() < 0.5:
        return "data", (model, mutated(data, chance))
    return "model", (mutated(model, chance), data)


def outcome(texts):
    """Runs up to the first solve. Anything that this raises is a fault of dslc."""
    sources = [Source(name, text) for name, text in zip(("m.mod", "d.dat"), texts, strict=True)]
    # A mutated loop may really never end. This clock is overdue a second from now.
    session = Session(
        Console(), OutputFiles(None), Options(time_limit=1), Clock(time.monotonic() - 5)
    )
    session.instance.ev.most_rows = MOST_ROWS
    try:
        session.build(read_program(sources))
    except ModelError as error:
        for diagnostic in all_errors(sources, (), error, MOST_ROWS):
            assert diagnostic.span, diagnostic
            assert diagnostic.span.source.name in str(diagnostic)
        return error.diagnostic.code.label
    except (OutOfTime, NoSolutionError):
        return "stopped"
    return "compiled"


@contextlib.contextmanager
def refusing_to_hang():
    def give_up(*_):
        raise TimeoutError

    earlier = signal.signal(signal.SIGALRM, give_up)
    signal.alarm(HANG_SECONDS)
    try:
        yield
    finally:
        signal.alarm(0)
        signal.signal(signal.SIGALRM, earlier)


def main(minutes, first_seed=0):
    pairs, tally, faults = seeds(), Counter(), {}
    end = time.monotonic() + 60 * float(minutes)
    for seed in itertools.takewhile(
        lambda _: time.monotonic() < end, itertools.count(int(first_seed))
    ):
        part, texts = case(seed, pairs)
        tally[f"{part} mutated"] += 1
        try:
            with refusing_to_hang():
                tally[outcome(texts)] += 1
        except Exception as error:
            tally["FAULT"] += 1
            place = traceback.extract_tb(error.__traceback__)[-1]
            faults.setdefault(
                (place.filename, place.lineno), f"seed {seed}: {traceback.format_exc(-3)}"
            )
    print(*faults.values(), dict(tally.most_common()), sep="\n")
    return bool(faults)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch, contextlib.chdir(scratch):
        sys.exit(main(*sys.argv[1:]))
