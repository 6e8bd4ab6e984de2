"""Notate a small MIDI file, and read what the score holds."""

from fractions import Fraction

from ooloi_music21 import notate
from tests.midi.support import midi, note, signature

C = signature("C")


def notated(*tracks, **options):
    return notate(midi(*tracks, **options)).root


def texts(root, path):
    return [element.text for element in root.iterfind(f".//{path}")]


def line(*lengths, start=0, sounding=1):
    """Notes of these lengths, one after another. A negative length is a rest."""
    events = []
    for at, length in enumerate(lengths):
        if length > 0:
            events += note(67 + at % 2 * 2, start, length * sounding)
        start += abs(length)
    return events


def marks(root, *tags, part=1):
    """Return these kinds of mark, each with its time in quarter notes."""
    found, barline = [], 0
    divisions = int(root.findtext(".//divisions"))
    for measure in root.iterfind(f"part[{part}]/measure"):
        now = end = barline
        for child in measure:
            for sign in child.iter(*tags):
                found.append((now, sign.get("type") or (sign[0].tag if len(sign) else sign.text)))
            if child.find("chord") is None:
                length = Fraction(int(child.findtext("duration", "0")), divisions)
                now += -length if child.tag == "backup" else length
            end = max(end, now)
        barline = end
    return found
