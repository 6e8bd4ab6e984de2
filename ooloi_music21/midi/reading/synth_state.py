"""What a synthesiser on one port remembers: bends, ranges, tunings, zones and drum channels."""

from ..events import BEND, CONTROL, PROGRAM, bend_value
from ..writing.cent_modes import DRUM_CHANNEL
from .tuning_sysex import Program, gs_channel, read_retuning, xg_channel

Parameter = tuple[int, int]

RANGE, FINE, COARSE, TUNING_PROGRAM, TUNING_BANK, ZONE = ((0, n) for n in (0, 1, 2, 3, 4, 6))
NO_PARAMETER = (127, 127)
DATA_CONTROLS = (6, 38, 96, 97)
RESET_CONTROLLERS = 121

_GM_RESETS = (b"\x09\x01", b"\x09\x03")
_GS_RESET, _XG_RESET = b"\x42\x12\x40\x00\x7f\x00", b"\x4c\x00\x00\x7e\x00"
_GM2_DRUMS, _GM2_TONES, _XG_DRUMS = 120, 121, (126, 127)  # banks


class Channel:
    """One channel's state. Every pitch is in cents."""

    def __init__(self, number: int) -> None:
        self.bend = 0
        self.range = 200
        self.fine = 8192
        self.coarse = 0
        self.scale = [0.0] * 12
        self.tuning_bank = 0
        self.tuning: Program | None = None
        self.registered = NO_PARAMETER
        self.unregistered: Parameter | None = None  # set while data go to an NRPN
        self.bank = 0
        self.program = 0
        self.drums = number == DRUM_CHANNEL
        self.manager: int | None = None  # of the MPE zone that this is a member of

    @property
    def parameter(self) -> Parameter:
        """The registered parameter that a data entry would set."""
        return self.registered if self.unregistered is None else NO_PARAMETER


class SynthState:
    """Feed it one port's events in order, and ask how a key would sound."""

    def __init__(self, default_tuning: Program | None = None) -> None:
        self.default_tuning = default_tuning  # for channels that select none
        self.tunings: dict[Program, dict[int, float]] = {}  # these outlast a reset
        self.selects_tuning = False
        self._reset()

    def _reset(self, xg: bool = False) -> None:
        self.channels = [Channel(number) for number in range(16)]
        self._master_fine = self._master_coarse = 0.0
        self._xg = xg

    def bend(self, channel: int) -> float:
        """Return the cents that the wheel adds: the channel's own, and its zone's."""
        state = self.channels[channel]
        cents = state.bend * state.range / 8192
        if state.manager is not None:
            manager = self.channels[state.manager]
            cents += manager.bend * manager.range / 8192
        return cents

    def tuning_of(self, channel: int) -> Program | None:
        return self.channels[channel].tuning or self.default_tuning

    def tuning(self, channel: int, key: int) -> float:
        """Return the cents that everything but the wheel adds to a key."""
        state = self.channels[channel]
        cents = (state.fine - 8192) / 81.92 + state.coarse + state.scale[key % 12]
        if (program := self.tuning_of(channel)) in self.tunings:
            cents += self.tunings[program].get(key, 0)
        return cents + self._master_fine + self._master_coarse

    def is_drums(self, channel: int) -> bool:
        return self.channels[channel].drums and self.channels[channel].manager is None

    def channel_event(self, status: int, data: bytes) -> None:
        kind, state = status & 0xF0, self.channels[status & 15]
        if kind == BEND:
            state.bend = bend_value(data)
        elif kind == CONTROL:
            self._control(status & 15, data[0], data[1])
        elif kind == PROGRAM:
            state.program = data[0]
            if state.bank == _GM2_DRUMS or (self._xg and state.bank in _XG_DRUMS):
                state.drums = True
            elif state.bank == _GM2_TONES or (self._xg and status & 15 != DRUM_CHANNEL):
                state.drums = False

    def _control(self, channel: int, control: int, value: int) -> None:
        state = self.channels[channel]
        if control == 0:
            state.bank = value
        elif control in (100, 101):
            high, low = state.registered
            state.registered = (value, low) if control == 101 else (high, value)
            state.unregistered = None
        elif control in (98, 99):
            high, low = state.unregistered or NO_PARAMETER
            state.unregistered = (value, low) if control == 99 else (high, value)
        elif control == RESET_CONTROLLERS:
            state.bend, state.registered, state.unregistered = 0, NO_PARAMETER, None
        elif control in DATA_CONTROLS:
            self._data(channel, control, value)

    def _data(self, channel: int, control: int, value: int) -> None:
        state = self.channels[channel]
        parameter, step = state.parameter, {96: 1, 97: -1}.get(control, 0)
        if parameter == RANGE:
            whole = state.range - state.range % 100
            cents = {6: 100 * value, 38: whole + value}.get(control, max(state.range + step, 0))
            for other in self.channels:  # the members of a zone have one range between them
                if other is state or (state.manager is not None and other.manager == state.manager):
                    other.range = cents
        elif parameter == FINE:
            state.fine = {6: 128 * value, 38: state.fine & ~127 | value}.get(
                control, state.fine + step
            )
        elif parameter == COARSE:
            state.coarse = 100 * (value - 64) if control == 6 else state.coarse + 100 * step
        elif parameter == TUNING_BANK and control == 6:
            state.tuning_bank = value
        elif parameter == TUNING_PROGRAM and control != 38:
            program = value if control == 6 else (state.tuning or (0, 0))[1] + step
            state.tuning, self.selects_tuning = (state.tuning_bank, program), True
        elif parameter == ZONE and control == 6 and channel in (0, 15):
            self._zone(channel, min(value, 15))

    def _zone(self, manager: int, count: int) -> None:
        members = range(1, count + 1) if manager == 0 else range(15 - count, 15)
        for number, state in enumerate(self.channels):
            if number in members:
                state.manager, state.range = manager, 4800
            elif state.manager == manager or (count and number == manager):
                state.manager, state.range = None, 200

    def sysex(self, body: bytes) -> None:
        """Take a whole system-exclusive message, without its F0 and F7."""
        maker, rest = body[:1], body[2:]
        if retuning := read_retuning(body):
            if retuning.program:
                self.tunings.setdefault(retuning.program, {}).update(retuning.cents)
            for number in retuning.channels:
                for name, cents in retuning.cents.items():
                    self.channels[number].scale[name] = cents
        elif is_reset(body):
            self._reset(xg=maker == b"\x43")
        elif is_master_tuning(body):
            if body[3] == 3:
                self._master_fine = bend_value(body[4:]) / 81.92
            else:
                self._master_coarse = 100 * (body[5] - 64)
        elif (channel := gs_channel(body)) is not None and rest[4] == 0x15:
            self.channels[channel].drums = rest[5] > 0
        elif (channel := xg_channel(body)) is not None and rest[3] == 0x07:
            self.channels[channel].drums = rest[4] > 0


def is_reset(body: bytes) -> bool:
    """Tell whether a sysex turns General MIDI, GS or XG on, which resets every channel."""
    starts = {b"\x7e": _GM_RESETS, b"\x41": _GS_RESET, b"\x43": _XG_RESET}.get(body[:1])
    return starts is not None and body[2:].startswith(starts)  # type: ignore[arg-type]


def is_master_tuning(body: bytes) -> bool:
    return len(body) == 6 and body[0] == 0x7F and body[2:4] in (b"\x04\x03", b"\x04\x04")
