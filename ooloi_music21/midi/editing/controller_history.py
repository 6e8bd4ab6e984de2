"""What a channel is set to over time, apart from pitch, so that other channels can follow it."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from operator import itemgetter

from .. import events as messages
from ..events import CONTROL, PRESSURE, PROGRAM, SYSEX, Address, Merged
from ..performance import SOSTENUTO, SUSTAIN, Control
from ..reading.synth_state import DATA_CONTROLS, NO_PARAMETER, RESET_CONTROLLERS, SynthState

# A controller's number; or a status; or an RPN's or NRPN's selector, number and data controller.
Controller = tuple[int, ...]
ControllerChange = tuple[int, Controller, int]  # a tick, a knob and its new value

PEDALS: tuple[Controller, ...] = ((SUSTAIN,), (SOSTENUTO,))
_BANKS = ((0,), (32,))
_AT_REST = {7: 100, 8: 64, 10: 64, 11: 127, **dict.fromkeys(range(70, 80), 64), 91: 40}
_RESET = (1, 11, 64, 65, 66, 67, PRESSURE)  # by Reset All Controllers
# Parameter selectors, the portamento key, and the mode messages, which end notes.
_NOT_COPIED = {84, 98, 99, 100, 101, *range(120, 128)}
_PITCH_PARAMETERS = {NO_PARAMETER, *((0, number) for number in (0, 1, 2, 3, 4, 6))}


def at_rest(knob: Controller) -> int:
    if len(knob) > 1:
        return 64 if knob[0] == 99 and knob[3] == 6 else 0  # the middle, for GS and XG
    return _AT_REST.get(knob[0], 0)


def turn_messages(channel: int, knob: Controller, value: int) -> list[bytes]:
    if len(knob) > 1:
        selector, high, low, control = knob
        pairs = [(selector, high), (selector - 1, low), (control, value), (101, 127), (100, 127)]
        return [messages.control(channel, *pair) for pair in pairs]
    if knob[0] in (PROGRAM, PRESSURE):
        return [bytes((knob[0] | channel, value))]
    return [messages.control(channel, knob[0], value)]


class History:
    """The turns of one channel's knobs, in time order."""

    def __init__(self, turns: Iterable[ControllerChange]) -> None:
        self.turns = tuple(turns)
        self._by_knob: dict[Controller, list[tuple[int, int]]] = defaultdict(list)
        for tick, knob, value in self.turns:
            self._by_knob[knob].append((tick, value))
        self.pedals = tuple(
            Control(tick, knob[0], value) for tick, knob, value in self.turns if knob in PEDALS
        )

    def before(self, tick: int) -> dict[Controller, int]:
        """Return the knobs that have been turned before a tick, and where they stand."""
        counts = ((knob, bisect_left(past, (tick,))) for knob, past in self._by_knob.items())
        return {knob: self._by_knob[knob][count - 1][1] for knob, count in counts if count}

    def between(self, start: int, end: float) -> Sequence[ControllerChange]:
        first = bisect_left(self.turns, start, key=itemgetter(0))
        return self.turns[first : bisect_left(self.turns, end, key=itemgetter(0))]

    def excerpt(self, start: int, end: int) -> tuple[ControllerChange, ...]:
        """Return only what notes within a span hear, so that other channels' may equal it."""
        state = self.before(start + 1)
        opening = [(0, knob, state[knob]) for knob in sorted(state) if state[knob] != at_rest(knob)]
        last = bisect_right(self.turns, end, key=itemgetter(0))
        later = self.turns[bisect_right(self.turns, start, key=itemgetter(0)) : last]
        return (*opening, *(turn for turn in later if turn[0] < end or turn[1] in PEDALS))


def catching_up(
    has: dict[Controller, int], wanted: dict[Controller, int]
) -> Iterator[tuple[Controller, int]]:
    """Yield the turns that take a channel from one state to another."""
    rebanked = False
    for knob in sorted({*has, *wanted, (PROGRAM,)}):
        value = wanted.get(knob, at_rest(knob))
        # A bank counts only once a program follows it.
        if has.get(knob, at_rest(knob)) != value or (rebanked and knob == (PROGRAM,)):
            rebanked = rebanked or knob in _BANKS
            yield knob, value


def turns_of(merged: Merged) -> dict[Address, list[ControllerChange]]:
    """Return each channel's turns. Those of an MPE manager count for its members too."""
    receivers: dict[int, SynthState] = defaultdict(SynthState)
    turns: dict[Address, list[ControllerChange]] = defaultdict(list)
    for tick, _, _, port, (_, status, data) in merged:
        kind, channel = status & 0xF0, status & 15
        if status >= SYSEX or kind not in (CONTROL, PROGRAM, PRESSURE):
            continue
        receivers[port].channel_event(status, data)
        states = receivers[port].channels
        turned: list[tuple[Controller, int]] = []
        if kind != CONTROL:
            turned = [((kind,), data[0])]
        elif data[0] == RESET_CONTROLLERS:
            turned = [((number,), at_rest((number,))) for number in _RESET]
        elif data[0] in DATA_CONTROLS:
            state = states[channel]
            if state.unregistered not in (None, NO_PARAMETER):
                turned = [((99, *(state.unregistered or ()), data[0]), data[1])]
            elif state.parameter not in _PITCH_PARAMETERS:
                turned = [((101, *state.parameter, data[0]), data[1])]
        elif data[0] not in _NOT_COPIED:
            turned = [((data[0],), data[1])]
        members = [n for n, s in enumerate(states) if s.manager == channel]
        for number in (channel, *members):
            turns[port, number] += [(tick, knob, value) for knob, value in turned]
    return turns
