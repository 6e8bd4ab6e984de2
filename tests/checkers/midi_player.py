"""Work out what a synthesiser would play from a MIDI file."""

from collections import defaultdict
from dataclasses import dataclass, field

import mido

_DATA_ENTRY, _DATA_ENTRY_FINE, _RPN_LOW, _RPN_HIGH = 6, 38, 100, 101
_BEND_RANGE, _TUNING_PROGRAM = (0, 0), (0, 3)  # registered parameter numbers
_NOTE_TUNING_CHANGE = (0x7F, 8, 2)  # the sysex header, without its device number


@dataclass
class Sound:
    onset: float  # in quarter notes
    pitch: float
    port: int
    channel: int
    program: int
    end: float | None = None
    rebent: bool = False  # the channel's bend changed while the note was held


@dataclass
class _Channel:
    bend: int = 0
    bend_range: float = 2.0
    program: int = 0
    tuning_program: int | None = None
    rpn: tuple = (127, 127)
    held: list = field(default_factory=list)  # (key, sound), oldest first

    def control(self, number, value):
        if number == _RPN_HIGH:
            self.rpn = (value, self.rpn[1])
        elif number == _RPN_LOW:
            self.rpn = (self.rpn[0], value)
        elif (number, self.rpn) == (_DATA_ENTRY, _BEND_RANGE):
            self.bend_range = float(value)
        elif (number, self.rpn) == (_DATA_ENTRY_FINE, _BEND_RANGE):
            self.bend_range = int(self.bend_range) + value / 100
        elif (number, self.rpn) == (_DATA_ENTRY, _TUNING_PROGRAM):
            self.tuning_program = value

    def change_bend(self, bend, beat):
        for _, sound in self.held:
            if sound.onset == beat:
                sound.pitch += self.semitones(bend - self.bend)
            elif bend != self.bend:
                sound.rebent = True
        self.bend = bend

    def semitones(self, bend):
        return bend / 8192 * self.bend_range

    def release(self, key, beat):
        for index, (held_key, sound) in enumerate(self.held):
            if held_key == key:
                sound.end = beat
                del self.held[index]
                return


def play(path, ports=True):
    """Return a file's sounds. ``ports=False`` merges all ports, as many players do."""
    sounds, channels, tunings = [], defaultdict(_Channel), {}
    for beat, port, message in _events(mido.MidiFile(path), ports):
        if message.type == "sysex" and message.data[:1] + message.data[2:4] == _NOTE_TUNING_CHANGE:
            for start in range(6, len(message.data) - 3, 4):
                key, semitone, high, low = message.data[start : start + 4]
                tunings[port, message.data[4], key] = semitone + (128 * high + low) / 16384
        if message.is_meta or not hasattr(message, "channel"):
            continue
        channel = channels[port, message.channel]
        if message.type == "control_change":
            channel.control(message.control, message.value)
        elif message.type == "program_change":
            channel.program = message.program
        elif message.type == "pitchwheel":
            channel.change_bend(message.pitch, beat)
        elif message.type == "note_on" and message.velocity:
            pitch = tunings.get((port, channel.tuning_program, message.note), message.note)
            pitch += channel.semitones(channel.bend)
            sounds.append(Sound(beat, pitch, port, message.channel, channel.program))
            channel.held.append((message.note, sounds[-1]))
        elif message.type in ("note_on", "note_off"):
            channel.release(message.note, beat)
    return sounds


def _events(file, ports):
    """Return every track's (quarter notes, port, message) in time order."""
    events = []
    for track in file.tracks:
        tick = port = 0
        for message in track:
            tick += message.time
            if message.type == "midi_port" and ports:
                port = message.port
            events.append((tick / file.ticks_per_beat, port, message))
    return sorted(events, key=lambda event: event[0])
