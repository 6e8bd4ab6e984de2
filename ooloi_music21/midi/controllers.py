"""The values of a channel's controllers over time, and how another channel takes them over."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property
from operator import itemgetter

from .events import PRESSURE, PROGRAM, control_change
from .performance import HOLDING_PEDALS, Control

# A controller number, PROGRAM or PRESSURE; or else a parameter, as its selector (101 for an RPN,
# 99 for an NRPN), the two bytes of its number, and the data entry controller.
Controller = int | tuple[int, int, int, int]
ControllerChange = tuple[int, Controller, int]  # tick, controller, new value

_RESTING_VALUES = {7: 100, 8: 64, 10: 64, 11: 127, **dict.fromkeys(range(70, 80), 64), 91: 40}


def resting_value(controller: Controller) -> int:
    """Return a controller's value before anything sets it. GS and XG centre their NRPNs."""
    if isinstance(controller, tuple):
        return 64 if controller[0] == 99 and controller[3] == 6 else 0
    return _RESTING_VALUES.get(controller, 0)


def controller_order(change: ControllerChange) -> tuple[int, ...]:
    """A sort key that orders changes by controller, so that a bank comes before its program."""
    return change[1] if isinstance(change[1], tuple) else (change[1],)


def controller_messages(channel: int, controller: Controller, value: int) -> list[bytes]:
    """Return the messages that set a controller."""
    if isinstance(controller, tuple):
        selector, high, low, entry = controller
        pairs = [(selector, high), (selector - 1, low), (entry, value), (101, 127), (100, 127)]
        return [control_change(channel, *pair) for pair in pairs]
    if controller in (PROGRAM, PRESSURE):
        return [bytes((controller | channel, value))]
    return [control_change(channel, controller, value)]


class ControllerHistory:
    """The controller changes of one channel, in time order."""

    def __init__(self, changes: Sequence[ControllerChange]) -> None:
        self.changes = changes
        self._by_controller: dict[Controller, list[ControllerChange]] = defaultdict(list)
        for change in changes:
            self._by_controller[change[1]].append(change)

    @cached_property
    def pedals(self) -> tuple[Control, ...]:
        """The changes of the pedals that hold notes."""
        return tuple(Control._make(each) for each in self.changes if each[1] in HOLDING_PEDALS)

    def before(self, tick: int) -> dict[Controller, int]:
        """Return the value of each controller that has been set before a tick."""
        counts = ((own, bisect_left(own, (tick,))) for own in self._by_controller.values())
        return dict(own[count - 1][1:] for own, count in counts if count)

    def between(self, start: int, end: float) -> Sequence[ControllerChange]:
        """Return the changes from ``start`` up to, but not including, ``end``."""
        first, last = (bisect_left(self.changes, at, key=itemgetter(0)) for at in (start, end))
        return self.changes[first:last]

    def take_over(
        self, values: dict[Controller, int], start: int, end: float
    ) -> tuple[list[ControllerChange], list[ControllerChange], Sequence[ControllerChange]]:
        """Make a channel follow this history for a span, and update its controller ``values``.

        Returns three lists of changes. The first lifts the pedals, so that no earlier note rings
        on under the new settings. The second catches up with the history. The third follows it.
        """
        if not values and not self.changes:  # the usual case, for speed
            return [], [], []
        lifted = [pedal for pedal in HOLDING_PEDALS if values.get(pedal)]
        values.update(dict.fromkeys(lifted, 0))
        wanted = {each: resting_value(each) for each in values} | self.before(start)
        catch_up = [
            (start, controller, value)
            for controller, value in wanted.items()
            if values.get(controller, resting_value(controller)) != value
        ]
        later = self.between(start, end)
        values.update(wanted | {controller: value for _, controller, value in later})
        return [(start, pedal, 0) for pedal in lifted], catch_up, later
