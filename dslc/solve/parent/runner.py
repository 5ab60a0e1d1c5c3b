"""Runs strands on solver processes until they end, the time is up or the user interrupts.

A strand is a generator that yields a Request, is sent its Answer, and so on. Whatever solution a
job finds goes straight to the Record. A strand may also yield a Wait, which keeps its core for work
that goes on elsewhere. When `run` returns, only the strand given to `beside` is still at work.
"""

import time
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from math import inf

from dslc.solve.interface.jobs import Answer, Bound, Found, Job, Stop
from dslc.solve.parent.record import Record
from dslc.solve.parent.workers import Worker, Workers

_POLL, _POLL_OF_A_WAIT = 0.05, 0.01
_GRACE = 0.5  # seconds that a solver gets to hand over its solution before it is killed
_SILENCE = 10.0  # a solver this quiet that then ignores a Stop has hung


@dataclass(frozen=True)
class Request:
    job: Job
    on_bound: Callable[[float], None] | None = None
    obsolete: Callable[[], bool] | None = None  # polled; once true, the job is asked to stop


@dataclass(frozen=True)
class Wait:
    until: Callable[[], bool]  # polled


Strand = Generator[Request, Answer, None]
PausingStrand = Generator[Request | Wait, Answer, None]


@dataclass
class _Running:
    strand: PausingStrand
    request: Request
    overdue: float  # the time at which the watchdog kills it
    heard: float
    stopping: bool = False


class Runner:
    def __init__(self, workers: Workers, record: Record, patience: float = 1.0) -> None:
        self._workers = workers
        self._record = record
        self._running: dict[Worker, _Running] = {}
        self._waiting: dict[PausingStrand, Wait] = {}
        self._beside: PausingStrand | None = None
        self._end_of_turn = inf
        self._loaded: set[Worker] = set()
        self._given_up = False
        self._patience = patience * (record.settings.time_limit or inf)  # seconds

    @property
    def is_over(self) -> bool:
        """Whether this solve may start no more work."""
        record = self._record
        # A start or a proposal that is being completed is likely to be a solution.
        is_completing = any(not each.request.job.needs_bound for each in self._running.values())
        is_hopeless = (
            record.values is None and record.seconds > self._patience and not is_completing
        )
        return record.seconds_left <= 0 or is_hopeless or self._given_up or record.interrupted

    def run(
        self,
        next_strand: Callable[[], PausingStrand | None],
        width: int,
        finished: Callable[[], bool] = lambda: False,
    ) -> None:
        """Keep `width` strands going. `next_strand` gives None when it has no work just now."""
        record = self._record
        try:
            while not self._running and self._workers.receive(0):
                pass  # a worker may have died since the last solve
            while not (self.is_over or record.seconds > self._end_of_turn or finished()):
                at_work = self._at_work()
                is_idle = all(each is self._beside for each in at_work)
                strand = next_strand() if is_idle or len(at_work) < width else None
                if strand is not None:
                    self._advance(strand, None, None)
                elif is_idle:
                    break
                poll = _POLL_OF_A_WAIT if self._waiting else _POLL
                self._listen(min(poll, record.seconds_left) if strand is None else 0.0)
                self._watch()
                record.tick()
            self._wind_down()
        except KeyboardInterrupt:
            record.interrupted = True
            self._wind_down()
        finally:
            self._kill_leaving()

    @contextmanager
    def beside(self, strand: PausingStrand) -> Iterator[None]:
        """Keeps `strand` going through every `run` in the block, on one of their cores."""
        self._beside = strand
        try:
            self._advance(strand, None, None)
            yield
        finally:
            self._beside = None
            self._kill_leaving()

    @contextmanager
    def turn_of(self, seconds: float) -> Iterator[None]:
        """Every `run` in the block ends after this long, as if its work were finished."""
        self._end_of_turn = self._record.seconds + seconds
        try:
            yield
        finally:
            self._end_of_turn = inf

    def prepare(self, width: int) -> None:
        """Start the processes now, so that they are ready when there is work for all."""
        self._workers.ready(width)

    def run_all(self, strands: Sequence[PausingStrand]) -> None:
        waiting = iter(strands)
        self.run(lambda: next(waiting, None), len(strands) + len(self._at_work()))

    def _at_work(self) -> list[PausingStrand]:
        return [*self._waiting, *(each.strand for each in self._running.values())]

    def _leaving(self) -> list[Worker]:
        """The workers whose jobs end with this `run`."""
        staying = None if self.is_over else self._beside
        return [worker for worker, each in self._running.items() if each.strand is not staying]

    def _kill_leaving(self) -> None:
        for worker in self._leaving():
            worker.kill()
            del self._running[worker]
        self._waiting = {s: wait for s, wait in self._waiting.items() if s is self._beside}

    def _advance(self, strand: PausingStrand, answer: Answer | None, worker: Worker | None) -> None:
        try:
            request = next(strand) if answer is None else strand.send(answer)
        except StopIteration:
            return
        if isinstance(request, Wait):
            self._waiting[strand] = request
            return
        if worker is None or not worker.alive:
            ready = self._workers.ready(len(self._running) + 1)
            worker = next(each for each in ready if each not in self._running)
        now = time.monotonic()
        overdue = now + 2 * request.job.seconds + _SILENCE
        self._running[worker] = _Running(strand, request, overdue, now)
        if worker not in self._loaded:
            self._loaded.add(worker)
            worker.send(self._record.load)
        seconds = max(0.0, min(request.job.seconds, self._record.seconds_left))
        worker.send(replace(request.job, seconds=seconds))

    def _listen(self, timeout: float) -> None:
        if (received := self._workers.receive(timeout)) is None:
            return
        worker, message = received
        if (running := self._take(worker, message)) is not None and isinstance(message, Answer):
            self._given_up |= message.fatal
            self._advance(running.strand, message, worker)

    def _take(self, worker: Worker, message: object) -> _Running | None:
        running = self._running.get(worker)
        if running is None:
            return None
        running.heard = time.monotonic()
        if isinstance(message, Answer):
            del self._running[worker]
            self._record.failure = message.failure or self._record.failure
        if isinstance(message, Found | Answer) and message.values is not None:
            if not running.request.job.ignore_cost:
                self._record.offer(message.values)
        elif isinstance(message, Bound) and running.request.on_bound is not None:
            running.request.on_bound(message.value)
        return running

    def _watch(self) -> None:
        for strand, wait in list(self._waiting.items()):
            if wait.until():
                del self._waiting[strand]
                self._advance(strand, None, None)
        for worker, running in list(self._running.items()):
            obsolete = running.request.obsolete
            if time.monotonic() > running.overdue:
                self._record.failure = "the solver hung and was killed"
                self._abandon(worker, Answer("failed"))
            elif not running.stopping and obsolete is not None and obsolete():
                running.stopping = True
                worker.send(Stop())
                if running.request.job.integer is None:  # a linear solve does not listen
                    self._abandon(worker, Answer("stopped"))

    def _abandon(self, worker: Worker, answer: Answer) -> None:
        worker.kill()
        self._advance(self._running.pop(worker).strand, answer, None)

    def _wind_down(self) -> None:
        """Collect last solutions. Strands are not resumed: Ctrl-C may have cut one in two."""
        record = self._record
        for worker in self._leaving():
            worker.send(Stop())
        # After a proof, waiting can only save the cost of starting the process again.
        end = time.monotonic() + (_POLL if record.proven else _GRACE)
        try:
            while self._leaving() and (left := end - time.monotonic()) > 0:
                if (received := self._workers.receive(left)) is not None:
                    if record.interrupted and isinstance(received[1], Bound):
                        continue
                    ended, answer = self._take(*received), received[1]
                    goes_on = ended and ended.strand is self._beside and not self.is_over
                    if ended and goes_on and isinstance(answer, Answer):
                        self._advance(ended.strand, answer, received[0])
        except KeyboardInterrupt:
            record.interrupted = True
        quiet = time.monotonic() - _GRACE - min(_SILENCE, max(1.0, record.seconds / 2))
        # A linear solve says nothing until it ends, so its silence is no sign of a fault.
        talkers = [each for each in self._running.values() if each.request.job.integer is not None]
        if record.seconds_left <= 0 and any(each.heard < quiet for each in talkers):
            record.failure = "the solver did not answer at the time limit and was killed"
