"""When each channel's sustain pedal is down."""

from collections import defaultdict

from ..events import CONTROL, MidiData, PortChannel
from ..performance import SUSTAIN
from .synth_state import RESET_CONTROLLERS

_DOWN = 64  # MIDI reads a switch as on from this value


def sustain_spans(midi: MidiData) -> dict[PortChannel, list[tuple[int, int]]]:
    """Return the ticks at which each pedal goes down and comes up, or else the file ends."""
    spans: dict[PortChannel, list[tuple[int, int]]] = defaultdict(list)
    down: dict[PortChannel, int] = {}
    pedals = (SUSTAIN, RESET_CONTROLLERS)
    tracks = range(len(midi.tracks))
    if not any(e.status & 0xF0 == CONTROL and e.data[0] == SUSTAIN for t in midi.tracks for e in t):
        return {}  # far quicker than merging the tracks
    for tick, _, _, port, (_, status, data) in midi.merged(tracks):
        if status & 0xF0 == CONTROL and data[0] in pedals:
            address = port, status & 15
            if data[0] == SUSTAIN and data[1] >= _DOWN:
                down.setdefault(address, tick)
            elif address in down:
                spans[address].append((down.pop(address), tick))
    for address, since in down.items():
        spans[address].append((since, tick))
    return dict(spans)
