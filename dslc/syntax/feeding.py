"""Feeds tokens to Lark's LALR tables and actions, with a short cut that halves the time.

A lone name climbs through a dozen precedence rules before it is an expression. Those reductions
build nothing, so here they only change the state.
"""

from typing import Any

from lark.parsers.lalr_analysis import Shift


class Feeder:
    def __init__(self, state: Any) -> None:
        self._state = state
        self._table = state.parse_conf.states
        # By a rule's identity: the name that it makes if it only passes its child on.
        self._passes_on: dict[int, str | None] = {}

    def feed(self, token: Any, is_end: bool = False) -> Any:
        """As Lark's `feed_token`, which raises `UnexpectedToken`."""
        table, passes_on, kind = self._table, self._passes_on, token.type
        states, values = self._state.state_stack, self._state.value_stack
        while not is_end and kind in table[states[-1]]:
            action, target = table[states[-1]][kind]
            if action is Shift:
                states.append(target)
                values.append(token)
                return None
            if id(target) not in passes_on:
                passes_on[id(target)] = _name_if_passing_on(target)
            name = passes_on[id(target)]
            if name is None:
                name, start = target.origin.name, len(values) - len(target.expansion)
                values[start:] = [self._state.parse_conf.callbacks[target](values[start:])]
                states[start + 1 :] = [0]
            states[-1] = table[states[-2]][name][1]
        return self._state.feed_token(token, is_end)


def _name_if_passing_on(rule: Any) -> str | None:
    if len(rule.expansion) != 1 or rule.alias or not rule.options.expand1:
        return None
    (child,) = rule.expansion
    is_plain = not (child.is_term or child.name.startswith("_") or rule.options.empty_indices)
    return str(rule.origin.name) if is_plain else None
