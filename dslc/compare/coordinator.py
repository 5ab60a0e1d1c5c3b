"""Sees the runs of a comparison through: skips, starts, saves and, on Ctrl-C, stops them."""

from collections.abc import Callable
from concurrent.futures import FIRST_COMPLETED, CancelledError, Future, wait
from dataclasses import replace
from functools import cache
from pathlib import Path

from dslc.compare import saved
from dslc.compare.inputs import content_of, foreseen_inputs
from dslc.compare.pools import Pool
from dslc.compare.rows import Row, row_of
from dslc.compare.runs import Run
from dslc.compare.tasks import Outcome, Task
from dslc.errors import ModelError

_SECONDS_TO_STOP = 5.0
_POLL_SECONDS = 0.2  # on Windows, Ctrl-C does not end a wait


class Comparison:
    def __init__(self, common: Task, runs: list[Run], out: Path | None) -> None:
        """`common` is what all runs share. With `out`, runs that are saved there are kept."""
        self._common, self._out = common, out
        self._rows = {run: Row(run) for run in runs}
        self._under_way: dict[Future[Outcome | None], Run] = {}
        self._asked_for: set[str] = set()
        self._foreseen, self._content = cache(foreseen_inputs), cache(content_of)
        self.to_do: list[Run] = []
        self.interrupted = False
        self.unsaved: ModelError | None = None  # why a run could not be saved; the rest went on
        for run in runs:
            if outcome := out and saved.still_valid(out / run.folder, self._task(run)):
                self._rows[run] = row_of(run, outcome)
            else:
                self.to_do.append(run)

    @property
    def rows(self) -> list[Row]:
        return list(self._rows.values())

    def run(self, pool: Pool, on_end: Callable[[Row], None]) -> None:
        try:
            for run in self.to_do:
                self._start(run, pool)
            while self._under_way:
                for future in wait(self._under_way, _POLL_SECONDS, FIRST_COMPLETED).done:
                    self._finish(future, pool, on_end)
        except KeyboardInterrupt:
            self.interrupted = True
            pool.stop.set()
            for future in wait(self._under_way, _SECONDS_TO_STOP).done:
                self._finish(future, pool, on_end)

    def _task(self, run: Run) -> Task:
        return replace(
            self._common,
            files=(*self._common.files, *(file.as_posix() for file in run.files)),
            overrides=(*self._common.overrides, *map("=".join, run.settings)),
        )

    def _start(self, run: Run, pool: Pool) -> None:
        task = self._task(run)
        task = replace(task, flags=replace(task.flags, threads=pool.threads))
        if pool.is_remote:
            names = self._foreseen(task.files) | self._asked_for
            task = replace(task, sent={name: self._content(Path(name)) for name in names})
        self._under_way[pool.executor.submit(pool.call_for(task))] = run

    def _finish(
        self, future: Future[Outcome | None], pool: Pool, on_end: Callable[[Row], None]
    ) -> None:
        run = self._under_way[future]
        try:
            outcome = future.result()
        except (Exception, CancelledError) as error:  # a full disk, or whatever a cluster raises
            outcome = Outcome(None, f"the run was lost: {type(error).__name__}: {error}")
        if outcome and outcome.wanted:
            self._asked_for.add(outcome.wanted)
            if not self.interrupted:
                self._start(run, pool)
        elif outcome:
            row = self._rows[run] = row_of(run, outcome)
            if self._out:
                try:
                    saved.save(self._out / run.folder, self._task(run), outcome, row.is_final)
                except ModelError as error:
                    self.unsaved = error
            on_end(row)
        del self._under_way[future]  # last, so that Ctrl-C during the save does not lose the run
