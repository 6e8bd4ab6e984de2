"""One FluidSynth synthesiser: the 16 channels of one MIDI port.

The library is used, not the command, since that merges ports and loads the whole of a font.
"""

import os
from ctypes import CDLL, byref, c_char_p, c_double, c_float, c_int, c_void_p
from functools import cache
from typing import Any

from ...errors import OoloiError
from ...midi import events
from ...midi.events import Event
from .installed import find_fluidsynth

RATE = 44_100
_SETTINGS = {
    b"synth.chorus.active": 0,  # it would blur the cents
    b"synth.dynamic-sample-loading": 1,
    b"synth.lock-memory": 0,
    b"synth.polyphony": 512,
    b"synth.threadsafe-api": 0,
}
_FINE_TUNE = 52  # a SoundFont generator, in cents
_LOG_LEVELS = range(5)
_POINTER, _PLACE = c_void_p, (c_void_p, c_int, c_int)
_FUNCTIONS: dict[str, tuple[Any, ...]] = {  # the result's type, then those of the arguments
    "new_fluid_settings": (_POINTER,),
    "new_fluid_synth": (_POINTER, _POINTER),
    "delete_fluid_settings": (None, _POINTER),
    "delete_fluid_synth": (None, _POINTER),
    "fluid_set_log_function": (_POINTER, c_int, _POINTER, _POINTER),
    "fluid_settings_setint": (c_int, _POINTER, c_char_p, c_int),
    "fluid_settings_setnum": (c_int, _POINTER, c_char_p, c_double),
    "fluid_synth_sfload": (c_int, _POINTER, c_char_p, c_int),
    "fluid_synth_set_gen": (c_int, _POINTER, c_int, c_int, c_float),
    "fluid_synth_sysex": (c_int, _POINTER, c_char_p, c_int, _POINTER, _POINTER, _POINTER, c_int),
    "fluid_synth_get_program": (c_int, _POINTER, c_int, _POINTER, _POINTER, _POINTER),
    "fluid_synth_write_float": (c_int, _POINTER, c_int, *_PLACE, *_PLACE),
    **{
        f"fluid_synth_{name}": (c_int, _POINTER, *[c_int] * count)
        for name, count in (
            *(("noteon", 3), ("noteoff", 2), ("cc", 3), ("key_pressure", 3), ("pin_preset", 3)),
            *(("program_change", 2), ("channel_pressure", 2), ("pitch_bend", 2)),
            ("get_active_voice_count", 0),
        )
    },
}
_SENDERS = {
    events.NOTE_ON: "fluid_synth_noteon",
    events.KEY_PRESSURE: "fluid_synth_key_pressure",
    events.CONTROL: "fluid_synth_cc",
    events.PROGRAM: "fluid_synth_program_change",
    events.PRESSURE: "fluid_synth_channel_pressure",
}
_SUSTAIN_OFF, _SOSTENUTO_OFF, _ALL_NOTES_OFF = (64, 0), (66, 0), (123, 0)


@cache
def _library() -> CDLL:
    library = find_fluidsynth()
    for name, (result, *arguments) in _FUNCTIONS.items():
        function = getattr(library, name)
        function.restype, function.argtypes = result, arguments
    for level in _LOG_LEVELS:  # it would print to the terminal
        library.fluid_set_log_function(level, None, None)
    return library


class Synth:
    """Takes MIDI events and gives stereo samples. ``close`` frees it."""

    def __init__(self, soundfont: str) -> None:
        self._fluid = fluid = _library()
        self._settings = fluid.new_fluid_settings()
        fluid.fluid_settings_setnum(self._settings, b"synth.sample-rate", RATE)
        for name, value in _SETTINGS.items():
            fluid.fluid_settings_setint(self._settings, name, value)
        self._synth = fluid.new_fluid_synth(self._settings)
        # Unpacking a font's piano can take seconds, so a channel gets no program until it plays.
        self._programmed: set[int] = set()
        self.missing: set[int] = set()  # the programs whose notes the font could not play
        path = soundfont.encode() if os.name == "nt" else os.fsencode(soundfont)
        if not self._synth or fluid.fluid_synth_sfload(self._synth, path, 0) < 0:
            self.close()
            raise OoloiError(
                f"{soundfont}: FluidSynth cannot load this sound font. Download it again, or name "
                "another with --soundfont."
            )
        # FluidSynth rounds each pitch down to a whole cent. This makes it the nearest.
        for channel in range(16):
            fluid.fluid_synth_set_gen(self._synth, channel, _FINE_TUNE, 0.5)

    def close(self) -> None:
        self._fluid.delete_fluid_synth(self._synth)
        self._fluid.delete_fluid_settings(self._settings)

    def send(self, event: Event) -> None:
        fluid, synth, (_, status, data) = self._fluid, self._synth, event
        kind, channel = status & 0xF0, status & 15
        if status == events.SYSEX:
            body = data.removesuffix(b"\xf7")
            fluid.fluid_synth_sysex(synth, body, len(body), None, None, None, 0)
        elif kind == events.NOTE_OFF or (kind == events.NOTE_ON and not data[1]):
            fluid.fluid_synth_noteoff(synth, channel, data[0])
        elif kind == events.BEND:
            fluid.fluid_synth_pitch_bend(synth, channel, events.read_bend(data) + 8192)
        elif kind in _SENDERS:
            if kind == events.NOTE_ON and channel not in self._programmed:
                self.send(Event(0, events.PROGRAM | channel, b"\0"))
            failed = getattr(fluid, _SENDERS[kind])(synth, channel, *data)
            if kind == events.PROGRAM:
                self._programmed.add(channel)
                # Unless it is pinned, its samples are unpacked again at each return.
                fluid.fluid_synth_pin_preset(synth, *self._program(channel))
            elif kind == events.NOTE_ON and failed:
                self.missing.add(self._program(channel)[2])

    def _program(self, channel: int) -> list[int]:
        """Return a channel's font, bank and program."""
        found = c_int(), c_int(), c_int()
        self._fluid.fluid_synth_get_program(self._synth, channel, *map(byref, found))
        return [each.value for each in found]

    def release_all(self) -> None:
        for channel in range(16):
            for control in (_SUSTAIN_OFF, _SOSTENUTO_OFF, _ALL_NOTES_OFF):
                self._fluid.fluid_synth_cc(self._synth, channel, *control)

    @property
    def is_sounding(self) -> bool:
        return bool(self._fluid.fluid_synth_get_active_voice_count(self._synth))

    def write(self, address: int, frames: int) -> None:
        """Write the next frames to memory, as pairs of 32-bit floats."""
        self._fluid.fluid_synth_write_float(self._synth, frames, address, 0, 2, address, 1, 2)
