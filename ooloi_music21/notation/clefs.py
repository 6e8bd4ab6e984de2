"""Clefs, and the note that each puts on the middle line."""

from typing import NamedTuple

_CLEF_NOTES = {"G": 32, "F": 24, "C": 28}  # G4, F3 and C4, as diatonic steps
USUAL_LINE = {"G": 2, "F": 4, "C": 3}
_NAMED = {
    "treble": ("G", 2),
    "bass": ("F", 4),
    "soprano": ("C", 1),
    "mezzo-soprano": ("C", 2),
    "alto": ("C", 3),
    "tenor": ("C", 4),
    "baritone": ("C", 5),
    "percussion": ("percussion", 0),
    "tab": ("TAB", 0),
}
_OCTAVES = {"8vb": -1, "8va": 1, "15mb": -2, "15ma": 2}


class Clef(NamedTuple):
    """A clef, by its MusicXML sign. ``octave`` changes where notes are drawn, not their sound."""

    sign: str = "G"
    line: int = 2
    octave: int = 0

    @classmethod
    def named(cls, name: str) -> "Clef":
        """Read a clef as an instrument names it, such as ``alto`` or ``treble-8vb``."""
        base, _, suffix = name.rpartition("-")
        if suffix in _OCTAVES:
            return cls(*_NAMED[base], _OCTAVES[suffix])
        return cls(*_NAMED[name])

    @property
    def shows_pitch(self) -> bool:
        return self.sign in _CLEF_NOTES

    @property
    def middle(self) -> int:
        """The diatonic step of the note on the middle line: 28, middle C, for the alto clef."""
        if not self.shows_pitch:
            return Clef().middle
        return _CLEF_NOTES[self.sign] + 2 * (3 - self.line) + 7 * self.octave


TREBLE, BASS, ALTO, TENOR = map(Clef.named, ("treble", "bass", "alto", "tenor"))
