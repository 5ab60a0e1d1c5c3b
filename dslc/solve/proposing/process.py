"""A proposer's process, seen from the parent. No method waits for it."""

from queue import Empty, SimpleQueue

from dslc.solve.interface.jobs import Vector
from dslc.solve.parent.workers import Worker
from dslc.solve.proposing.messages import Advance, Begin, Failed, Find, Reply


class ProposerProcess:
    """Starts at once, and serves one solve after another until `close`."""

    def __init__(self, name: str) -> None:
        self.name = name
        self.failure: str | None = None  # once set, it does nothing more
        self.is_asked = False
        self._inbox: SimpleQueue[tuple[Worker, object]] = SimpleQueue()
        self._reply: Reply | None = None
        self._is_installed = False  # as far as is known
        self._owed = 0  # replies, of which all but the last belong to earlier solves
        self._worker = Worker(self._inbox, "dslc.solve.proposing.child")
        self.tell(Find(name))

    def tell(self, message: object) -> None:
        if isinstance(message, Begin):
            self.is_asked, self._reply = False, None
        self._worker.send(message)

    def ask(self, seconds: float) -> None:
        self.is_asked, self._reply = True, None
        self._owed += 1
        self.tell(Advance(seconds))

    def has_answered(self) -> bool:
        """A failure is an answer too."""
        while self._worker.alive:
            try:
                _, message = self._inbox.get_nowait()
            except Empty:
                break
            if isinstance(message, Reply):
                self._owed -= 1
                self._is_installed = True
                self._reply = message if self.is_asked and not self._owed else None
            elif isinstance(message, Failed):
                self.failure = message.reason
                self.close()
            else:
                self.failure = str(self._worker.post_mortem().failure).replace("the solver", "it")
        return self._reply is not None or self.failure is not None

    def why_lost(self) -> str | None:
        """Its failure, even if the solve was over before it could say that it is missing."""
        from dslc.solve.proposing.child import why_missing

        self.has_answered()
        if self.failure is None and not self._is_installed:
            self.failure = why_missing(self.name)
            self._is_installed = self.failure is None
        return self.failure

    def take(self) -> Vector | None:
        """The proposal in the answer, if there is one."""
        reply, self._reply, self.is_asked = self._reply, None, False
        return reply.values if reply else None

    def close(self) -> None:
        self._worker.kill()
