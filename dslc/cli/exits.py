"""Exit codes, and the one place where a fault becomes a message and a code."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from enum import IntEnum

from dslc.errors import ModelError, limits_as_errors


class Exit(IntEnum):
    SUCCESS = 0
    MODEL_ERROR = 1
    USAGE = 2
    INFEASIBLE_OR_UNBOUNDED = 3
    NO_SOLUTION = 4
    INTERRUPTED = 130
    OUTPUT_CLOSED = 141


FOR_STATUS = {
    "optimal": Exit.SUCCESS,
    "feasible": Exit.SUCCESS,
    "infeasible": Exit.INFEASIBLE_OR_UNBOUNDED,
    "unbounded": Exit.INFEASIBLE_OR_UNBOUNDED,
    "no_solution": Exit.NO_SOLUTION,
}


@contextmanager
def exiting_on_fault() -> Iterator[None]:
    try:
        with limits_as_errors():
            yield
        sys.stdout.flush()
    except BrokenPipeError:
        # The reader has gone, as after `| head`. Python's last flush must not complain again.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        raise SystemExit(Exit.OUTPUT_CLOSED) from None
    except KeyboardInterrupt:
        print("Interrupted.", file=sys.stderr)
        raise SystemExit(Exit.INTERRUPTED) from None
    except ModelError as error:
        sys.stdout.flush()
        print(error, file=sys.stderr)
        raise SystemExit(Exit.MODEL_ERROR) from None
