"""Proposers for the depots of test_proposing.py. Each writes what it is told to the file `log`."""

import os
import pickle
import time
from pathlib import Path


class Listed:
    """Proposes the depots in the set WANTED, once."""

    def __init__(self, brief):
        self._log = Path(brief.data["log"])
        self._proposal = {"open": {(depot,): 1.0 for depot in brief.data["WANTED"]}}
        self._note("brief", brief)

    def _note(self, *event):
        with self._log.open("ab") as file:
            pickle.dump(event, file)

    def advance(self, seconds):
        print("this must not disturb the messages", flush=True)
        proposal, self._proposal = self._proposal, None
        if proposal is None:
            time.sleep(seconds)
        return proposal

    def hear(self, objective):
        self._note("hear", objective)

    def adopt(self, values):
        self._note("adopt", values)


class Raising(Listed):
    def advance(self, seconds):
        raise ZeroDivisionError("no depots")


class Dying(Listed):
    def advance(self, seconds):
        os._exit(7)


class Silent(Listed):
    def advance(self, seconds):
        self._note("pid", os.getpid())
        time.sleep(1000)
