"""The `option` statement, and the options in force, with their effect on the clock and the seed."""

import math
from collections.abc import Callable
from dataclasses import replace

from dslc.arrays.frame import Frame
from dslc.errors import Diagnostic
from dslc.instantiate.entities.instance import Instance
from dslc.script.environment.clock import Clock
from dslc.script.environment.options import Options, set_option
from dslc.syntax import statements as st


class OptionsInForce:
    def __init__(
        self,
        instance: Instance,
        flags: Options,
        clock: Clock,
        warn: Callable[[Diagnostic], None],
        is_interrupted: Callable[[], bool],
    ) -> None:
        """`flags` overrule whatever the model sets."""
        self._instance, self._flags, self._clock, self._warn = instance, flags, clock, warn
        self._is_interrupted = is_interrupted
        self.current = flags
        self.reset()
        self._reseed()

    def run(self, command: st.Option, frame: Frame) -> None:
        text = " ".join(self._instance.ev.texts(value, frame)[0] for value in command.values)
        if command.name == "no_warning":
            self._instance.excused.update(text.split())
            return
        # Without a value, AMPL would show the option. Stable names have had their effect.
        if not command.values or command.name == st.STABLE_NAMES:
            return
        changed = set_option(self.current, command.name, text, command.span)
        if isinstance(changed, Diagnostic):
            self._warn(changed)
        else:
            self._apply(changed)
            if command.name == "seed":
                self._reseed()

    def reset(self) -> None:
        self._apply(Options())

    def switch(self, options: Options) -> None:
        """To another problem's options. The time limit is the whole run's, and stays."""
        self._apply(replace(options, time_limit=self.current.time_limit))

    def _apply(self, options: Options) -> None:
        self.current = options.overruled_by(self._flags)
        if not self._is_interrupted():  # Ctrl-C sets a limit of its own
            self._clock.limit = self.current.time_limit or math.inf

    def _reseed(self) -> None:
        self._instance.ev.reseed(self.current.seed or 0)
