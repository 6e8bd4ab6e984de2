"""Accidentals as Turkish music reads them: in Holdrian commas, 53 to the octave."""

from ..exact.note_mapping import commas_in
from .accidentals import COMMAS, VALUES, whole_commas
from .keys import Key
from .smufl import GLYPHS
from .tones import COMMA, Alter, tidy


def as_commas(alter: Alter) -> Alter:
    """Return the cents of the commas that an alteration stands for where it has no sign."""
    return tidy(commas_in(alter) * COMMA)


def sign_commas(sign: str | None) -> Alter | None:
    """Return the cents of the commas that a printed sign stands for, or None if it is unknown."""
    if sign in COMMAS:
        return tidy(COMMAS[sign] * COMMA)
    size = GLYPHS.get(sign or "", VALUES.get(sign or ""))
    return None if size is None else as_commas(size)


def count_commas(alter: Alter) -> int:
    """Return the commas in one of these alterations, also after the part's transposition."""
    commas = whole_commas(alter)
    return commas_in(alter) if commas is None else commas


class CommaKey(Key):
    """A key signature whose signs are read as commas."""

    @property
    def alters(self) -> tuple[Alter, ...]:
        signs = {entry.letter: sign_commas(entry.sign) for entry in self.accidentals}
        return tuple(
            as_commas(alter) if (size := signs.get(letter)) is None else size
            for letter, alter in enumerate(super().alters)
        )
