"""A proposer's process: it finds the proposer among the installed ones, and calls it as told."""

import os
import threading
from collections.abc import Callable, Iterator, Sequence
from importlib.metadata import entry_points
from queue import SimpleQueue
from typing import IO

import numpy as np

from dslc.proposals import Values
from dslc.solve.interface.jobs import Vector, private_input, read_message, write_message
from dslc.solve.proposing.messages import Adopt, Advance, Begin, Failed, Find, Hear, Named, Reply

GROUP = "dslc.proposers"


def main() -> None:
    output = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # what the proposer prints must not mix with the messages
    inbox: SimpleQueue[object] = SimpleQueue()
    threading.Thread(target=_listen, args=(private_input(), inbox.put), daemon=True).start()
    try:
        for reply in _replies(inbox.get):
            write_message(output, reply)
    except Exception as error:  # a proposer can raise anything
        write_message(output, Failed(f"it failed with {type(error).__name__}: {error}"))
    threading.Event().wait()  # for the parent, which ends this process


def why_missing(proposer: str) -> str | None:
    installed = sorted(entry_points(group=GROUP).names)
    if proposer in installed:
        return None
    return f"it is not installed (there are: {', '.join(installed) or 'none'})"


def _listen(stream: IO[bytes], deliver: Callable[[object], None]) -> None:
    for message in iter(lambda: read_message(stream), None):
        deliver(message)
    os._exit(0)  # the parent is gone


def _replies(receive: Callable[[], object]) -> Iterator[Reply | Failed]:
    find = receive()
    assert isinstance(find, Find)
    if reason := why_missing(find.proposer):
        yield Failed(reason)
        return
    make_proposer = entry_points(group=GROUP)[find.proposer].load()
    while True:
        message = receive()
        if isinstance(message, Begin):
            proposer, places = make_proposer(message.brief), _Places(message.variables)
        elif isinstance(message, Advance):
            values = proposer.advance(message.seconds)
            yield Reply(None if values is None else places.vector(values))
        elif isinstance(message, Hear):
            proposer.hear(message.objective)
        elif isinstance(message, Adopt):
            proposer.adopt(places.values(message.values))


class _Places:
    """Where each member of each named variable is in the vector."""

    def __init__(self, variables: Sequence[Named]) -> None:
        self._size = 0
        self._places = {}
        for each in variables:
            indices = each.indices()
            self._places[each.name] = {index: n for n, index in enumerate(indices, self._size)}
            self._size += each.size

    def vector(self, values: Values) -> Vector:
        vector = np.zeros(self._size + 1)  # the last takes the members that are no column
        for name, places in self._places.items():
            members = values.get(name, {})
            if not all(isinstance(index, tuple) for index in members):
                raise TypeError(f"an index of {name} is not a tuple")
            vector[[places.get(index, -1) for index in members]] = list(members.values())
        if not np.isfinite(vector[:-1]).all():
            raise ValueError("a proposed value is not a finite number")
        return vector[:-1]

    def values(self, vector: Vector) -> Values:
        numbers = vector.tolist()
        return {
            name: {index: numbers[place] for index, place in places.items() if numbers[place]}
            for name, places in self._places.items()
        }
