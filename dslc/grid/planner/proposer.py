"""The local search as a proposer: when it proposes, and what it makes of a refusal."""

import time
from math import inf

from dslc.grid.planner.annealer import Annealer, Plan
from dslc.grid.planner.engine import Engine
from dslc.grid.planner.kernel.annealing import NO_BREACH
from dslc.grid.planner.plans import read_plan, write_plan
from dslc.grid.planner.search import Search
from dslc.proposals import Brief, Values

# Shares of a rating, of a voltage drop and of a capacity that are left unused.
_FIRST_MARGINS = {"amps": 0.002, "volts": 0.002, "supply": 0.0005}
# Where power flows back, the model's guard against waste is stricter than the load flow.
_GUARDED_MARGINS = {"amps": 0.01, "volts": 0.03, "supply": 0.002}
_LEAST_MARGIN, _MOST_MARGIN = 0.0005, 0.08
_TINY = 24  # nodes times stages, up to which a solver needs no help worth compiling for
_TINY_MOVES = 300
_HEAD_START = 0.3  # seconds that the first plan may take before compiling competes with it
_FIRST_SLICE = 3.0  # seconds; without a plan, the next turn may be long in coming
_LEAST_GAIN = 2e-5  # of investment and losses, for which a plan is worth the model's time

ENGINE, OUTAGE_ENGINE = Engine(), Engine(minds_outages=True)  # one process serves many solves


class RadialPlanner:
    def __init__(self, brief: Brief) -> None:
        self._engine = OUTAGE_ENGINE if brief.data.get("PEAKS") else ENGINE
        self._annealer = annealer = Annealer(brief, self._engine)
        self._search = Search(annealer, brief.seed)
        has_solver = not brief.data.get("trusts_proposals")
        self._is_tiny = has_solver and annealer.w.root * annealer.w.stage_count <= _TINY
        self._born = time.monotonic()
        self._proposed: Plan | None = None
        self._to_beat = inf  # the merit of the best plan that the model has passed
        self._adopted: Values | None = None
        self._margins_set_at = 0  # moves
        self._is_guarded = min(brief.data["demand_mw"].values(), default=0) < 0
        self._margins_are_tried = False
        if not brief.gives_way:
            self._set_margins(_GUARDED_MARGINS if self._is_guarded else _FIRST_MARGINS)

    def advance(self, seconds: float) -> Values | None:
        end = time.monotonic() + seconds
        patience = 0 if self._is_tiny else _FIRST_SLICE
        while not (self._to_beat == inf and self._has_news()):
            has_none = self._proposed is None and self._to_beat == inf
            left = max(end, self._born + patience * has_none) - time.monotonic()
            if left <= 0 or not self._may_search(left):
                break
            self._search.step()
            self._review()
        if not self._is_tiny:
            self._engine.warm_up()
        if not self._has_news():
            self._margins_are_tried = True
            return None
        assert self._search.best
        self._proposed, in_hand = self._search.best, self._annealer.current()
        self._annealer.load(self._proposed)
        values = read_plan(self._annealer.w, self._annealer.names)
        self._annealer.load(in_hand)
        return values

    def hear(self, objective: float | None) -> None:
        if self._proposed is None:
            return
        if objective is not None:
            self._margins_are_tried = self._to_beat < inf  # a first plan is seldom near the limits
            self._to_beat = min(self._to_beat, self._proposed.merit)
        elif not self._annealer.w.breach_price:
            self._widen_margins(self._proposed)

    def adopt(self, values: Values) -> None:
        self._adopted = values

    def _has_news(self) -> bool:
        best = self._search.best
        if best is None or (self._proposed and best.merit == self._proposed.merit):
            return False
        return best.merit < self._to_beat - _LEAST_GAIN * self._annealer.w.scale

    def _may_search(self, seconds: float) -> bool:
        if self._is_tiny:
            if self._annealer.moves < self._margins_set_at + _TINY_MOVES:
                return True
            time.sleep(min(seconds, 0.05))
            return False
        if self._search.best:  # plain Python would gain little, and hold up the compiler
            return self._engine.warm_up(seconds)
        if time.monotonic() > self._born + _HEAD_START:
            self._engine.warm_up(0.01)
        return True

    def _review(self) -> None:
        """Take in an adopted plan, and narrow the margins each time the search has run a while."""
        annealer, w = self._annealer, self._annealer.w
        if self._adopted is not None and annealer.moves:
            in_hand = annealer.current()
            write_plan(w, annealer.names, annealer.graph, self._adopted)
            self._adopted, w.holds_sites = None, 1
            annealer.judge()
            self._to_beat = min(self._to_beat, w.best_merit)
            self._search.restart(annealer.current(), *([] if self._search.best else [in_hand]))
        if self._is_guarded and self._search.best and not self._margins_are_tried:
            return
        patience = 200 * (w.circuit_count + w.site_count) * w.stage_count
        if annealer.moves > 1.3 * self._margins_set_at + patience and any(self._margins().values()):
            halves = {kind: margin / 2 for kind, margin in self._margins().items()}
            self._set_margins({k: m if m >= _LEAST_MARGIN / 2 else 0 for k, m in halves.items()})
            self._search.restart(*([] if self._search.best else [annealer.current()]))

    def _widen_margins(self, refused: Plan) -> None:
        """Widen the margin of the limits that the plan is nearest to, until it breaks them."""
        annealer, margins = self._annealer, self._margins()
        trial = margins
        annealer.w.holds_sites = 1
        while min(trial.values()) < _MOST_MARGIN:
            trial = {k: min(max(2 * m, _LEAST_MARGIN), _MOST_MARGIN) for k, m in trial.items()}
            self._set_margins(trial)
            annealer.load(refused)
            annealer.judge()
            near = [kind for kind in trial if getattr(annealer.w.ledger[0], kind) > NO_BREACH]
            if near:
                margins |= {kind: min(1.5 * trial[kind], _MOST_MARGIN) for kind in near}
                break
        self._set_margins(margins)
        self._search.restart()

    def _margins(self) -> dict[str, float]:
        return {kind: getattr(self._annealer.w.margins[0], kind) for kind in _FIRST_MARGINS}

    def _set_margins(self, margins: dict[str, float]) -> None:
        self._margins_set_at, self._margins_are_tried = self._annealer.moves, False
        for kind, margin in margins.items():
            setattr(self._annealer.w.margins[0], kind, margin)
