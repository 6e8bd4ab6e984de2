"""Damaged files give a result or an OoloiError, and never anything else."""

import random
from contextlib import suppress

import pytest

from ooloi_music21 import OoloiError, make_transposer, notate, pitches, to_midi, transpose
from ooloi_music21.adapters.mido_objects import midi_bytes, read_midi
from ooloi_music21.errors import gather_warnings
from tests.midi import support as s

WHOLE = midi_bytes(
    s.midi(
        s.named("Title") + s.metre(3, 4) + s.signature("Eb") + s.meta("set_tempo", tempo=400000)
        + s.sysex(0x7E, 0x7F, 9, 1) + s.metre(6, 8, at=3) + s.meta("marker", 3, text="A"),
        s.named("Flöte") + s.program(73) + s.rpn(0, 12, 0) + s.melody([72, 75, 79], length=1 / 3)
        + s.bend(341, 1) + s.note(70, 1, 3) + s.bend(900, 2) + s.meta("lyrics", 1, text="la"),
        s.rpn(3, 0, channel=1) + s.tune(60, 60, 4096)
        + s.sysex(0x7E, 0x7F, 8, 8, 0, 0, 2, *[60] * 12)
        + s.note(60, 0, 2, 1) + s.note(40, 1, 2, 1) + s.control(64, 127, 1, 1) + s.note(55, 2),
        s.meta("midi_port", port=0) + s.rpn(6, 2, channel=15) + s.note(65, channel=14)
        + s.melody([36, 42, 38], channel=9),
    )
)  # fmt: skip


def mutated(pick):
    data = bytearray(WHOLE)
    for _ in range(pick.choice([1, 1, 2, 4])):
        at, way = pick.randrange(4, len(data)), pick.random()
        if way < 0.6:  # most stay data bytes, so that the damage gets past the framing
            data[at] = data[at] & 128 | pick.choice([0, 1, 6, 127, pick.randrange(128)])
        elif way < 0.85:
            data[at] = pick.randrange(256)
        else:
            data[at : at + pick.randrange(4)] = pick.randbytes(pick.randrange(4))
    return bytes(data)


def readable(seed, tries):
    pick, found = random.Random(seed), []
    for _ in range(tries):
        try:
            found.append(read_midi(mutated(pick), "damaged.mid"))
        except OoloiError as error:
            assert "damaged.mid" in str(error)
    return found


@pytest.mark.parametrize("seed", range(10))
def test_reading_moving_and_retuning(seed):
    with gather_warnings():
        files = readable(seed, 40)
        assert files
        for file in files:
            assert s.saved(file) == midi_bytes(read_midi(midi_bytes(file), "again.mid"))
            count = len(pitches(file))
            for part in (None, "2", "3"):
                with suppress(OoloiError):
                    moved = transpose(file, make_transposer(interval="m3+", cents=30), part=part)
                    assert len(pitches(read_midi(s.saved(moved), "moved.mid"))) <= count
            with suppress(OoloiError):
                s.saved(to_midi(file, mode=("bend", "mpe", "mts")[seed % 3], tuning="19-edo"))


@pytest.mark.parametrize("seed", range(10))
def test_notating(seed):
    with gather_warnings():
        for file in readable(seed, 5):
            with suppress(OoloiError):
                assert notate(file).root.find("part/measure/note") is not None
