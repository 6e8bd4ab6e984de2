"""The built-in tunings, offered through the same hook as any other plugin's."""

import re

from ooloi_music21.exact import Tuning, TuningFamily
from ooloi_music21.registry.plugins import hookimpl

# 19-edo, 19edo, 19-tet; 13-ed3, 9-ed3/2; and the customary 13-edt (tritave) and 9-edf (fifth).
_EQUAL = re.compile(r"([0-9]{1,99})-?(?:(edo|tet|et|edt|edf)|ed-?([0-9.]+(?:/[0-9]+)?))")
_PERIODS = {"edo": "2", "tet": "2", "et": "2", "edt": "3", "edf": "3/2"}
_JUST = re.compile(r"(?:just(?:-intonation)?|ji)[:-]+([a-g])(#{0,2}|b{1,2}|-?sharp|-?flat)")
_ACCIDENTALS = {"sharp": "#", "flat": "b"}


def _equal(id: str) -> Tuning | None:
    found = _EQUAL.fullmatch(id)
    return found and Tuning.equal(int(found[1]), found[3] or _PERIODS[found[2]])


def _just(id: str) -> Tuning | None:
    found = _JUST.fullmatch(id)
    return found and Tuning.just(
        found[1].upper() + _ACCIDENTALS.get(found[2].lstrip("-"), found[2])
    )


@hookimpl
def ooloi_tunings() -> list[Tuning | TuningFamily]:
    """Return the families, and the tunings that are listed by name."""
    return [
        TuningFamily("N-edo", "N equal steps to the octave, such as 41-edo", _equal),
        TuningFamily("N-edR", "N equal steps of the ratio R, such as 9-ed3/2", _equal),
        TuningFamily("just:TONIC", "5-limit just intonation on a tonic, such as just:Eb", _just),
        *(Tuning.equal(divisions) for divisions in (12, 19, 22, 24, 31, 53, 72)),
        Tuning.equal(13, 3).named("bohlen-pierce", "Bohlen-Pierce: 13 equal steps of 3/1", ["bp"]),
        Tuning.from_fifth("pythagorean", "Pythagorean tuning: pure fifths", "3/2"),
        # Four of these fifths make 5/1, two octaves and a pure major third.
        Tuning.from_fifth(
            "quarter-comma-meantone", "Quarter-comma meantone: pure major thirds", "5^(1/4)"
        ).named("quarter-comma-meantone", aliases=["meantone", "1/4-comma-meantone"]),
        Tuning.just("C").named("just", aliases=["just-intonation", "ji"]),
        Tuning.turkish().named("turkish", aliases=["makam", "aeu", "arel-ezgi-uzdilek"]),
    ]
