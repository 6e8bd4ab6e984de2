"""Where each General MIDI drum is written on a five-line staff, for writing and for playing."""

from typing import NamedTuple


class Drum(NamedTuple):
    name: str
    position: str  # the pitch of its line or space under a treble clef
    notehead: str = "normal"  # as MusicXML names it


# By MIDI key. The drum set has its usual positions, and the other instruments take free ones.
KIT = {
    35: Drum("Acoustic Bass Drum", "E4"),
    36: Drum("Bass Drum", "F4"),
    37: Drum("Side Stick", "C5", "x"),
    38: Drum("Snare Drum", "C5"),
    39: Drum("Hand Clap", "B4", "x"),
    40: Drum("Electric Snare", "C5", "slashed"),
    41: Drum("Low Floor Tom", "G4"),
    42: Drum("Closed Hi-Hat", "G5", "x"),
    43: Drum("High Floor Tom", "A4"),
    44: Drum("Pedal Hi-Hat", "D4", "x"),
    45: Drum("Low Tom", "B4"),
    46: Drum("Open Hi-Hat", "G5", "circle-x"),
    47: Drum("Low-Mid Tom", "D5"),
    48: Drum("High-Mid Tom", "E5"),
    49: Drum("Crash Cymbal", "A5", "x"),
    50: Drum("High Tom", "F5"),
    51: Drum("Ride Cymbal", "F5", "x"),
    52: Drum("Chinese Cymbal", "B5", "circle-x"),
    53: Drum("Ride Bell", "F5", "diamond"),
    54: Drum("Tambourine", "D5", "diamond"),
    55: Drum("Splash Cymbal", "C6", "x"),
    56: Drum("Cowbell", "E5", "triangle"),
    57: Drum("Crash Cymbal 2", "B5", "x"),
    58: Drum("Vibraslap", "G4", "diamond"),
    59: Drum("Ride Cymbal 2", "D5", "x"),
    60: Drum("High Bongo", "E5", "square"),
    61: Drum("Low Bongo", "D5", "square"),
    62: Drum("Muted High Conga", "B4", "cross"),
    63: Drum("Open High Conga", "B4", "square"),
    64: Drum("Low Conga", "A4", "square"),
    65: Drum("High Timbale", "G4", "square"),
    66: Drum("Low Timbale", "F4", "square"),
    67: Drum("High Agogo", "D5", "triangle"),
    68: Drum("Low Agogo", "C5", "triangle"),
    69: Drum("Cabasa", "A4", "x"),
    70: Drum("Maracas", "G4", "x"),
    71: Drum("Short Whistle", "C6", "diamond"),
    72: Drum("Long Whistle", "B5", "diamond"),
    73: Drum("Short Guiro", "A4", "cross"),
    74: Drum("Long Guiro", "A4", "diamond"),
    75: Drum("Claves", "E5", "x"),
    76: Drum("High Wood Block", "B4", "triangle"),
    77: Drum("Low Wood Block", "A4", "triangle"),
    78: Drum("Muted Cuica", "E4", "cross"),
    79: Drum("Open Cuica", "E4", "square"),
    80: Drum("Muted Triangle", "A5", "cross"),
    81: Drum("Open Triangle", "A5", "triangle"),
}
_SNARE = 38
_KEYS = {(each.position, each.notehead): key for key, each in KIT.items()}
_KEYS["E4", "x"] = 44  # some parts write the hi-hat pedal on the bottom line


def drum(key: int) -> Drum:
    """Return the name, position and notehead of the drum on a MIDI key."""
    return KIT.get(key) or Drum(f"Percussion {key}", "B4", "diamond")


def drum_key(position: str, notehead: str) -> int:
    """Return the MIDI key of the drum that is written at a position with a notehead.

    A notehead that the table lacks there counts as an x if it has a cross in it, and as a normal
    one otherwise. Failing that, the first drum at the position plays, or else the snare drum.

    >>> drum_key("C5", "normal"), drum_key("C5", "x"), drum_key("G5", "normal")
    (38, 37, 42)
    """
    similar = "x" if notehead in ("x", "cross", "circle-x") else "normal"
    found = _KEYS.get((position, notehead)) or _KEYS.get((position, similar))
    return found or next((key for key, each in KIT.items() if each.position == position), _SNARE)
