"""Marks and ways of playing that only some instruments have."""

import re
from collections.abc import Iterable
from fractions import Fraction
from functools import cache, partial
from typing import TYPE_CHECKING

from .jumps import plain_words
from .measure_warnings import MeasureAt, MeasureWarnings, Movements
from .staff_settings import PartSettings

if TYPE_CHECKING:
    from ..instruments.instrument import Instrument

# What an adapter reports besides a part's words. The marks have their MusicXML names.
CHORD = "<chord>"
MARKS = {
    **dict.fromkeys(("up-bow", "down-bow"), "<bowing>"),
    **{"snap-pizzicato": "snap pizzicato", "pedal": "<pedal>", "harp-pedals": "<harp pedals>"},
    **dict.fromkeys(("double-tongue", "triple-tongue"), "<tonguing>"),
}
_WIND = ("wind.flutes", "wind.reed", "wind.pipes", "brass")
_WIND_CHORDS = ("wind.reed.harmonica", "wind.reed.melodica", "wind.reed.sheng")
# Each sign, and the starts of the MusicXML sound ids of the instruments that can play it.
_PLAYERS = (
    (r"\bpizz", ("strings", "pluck")),
    (r"\b(?:arco|col legno|spicc\w*|sul (?:pont\w*|tasto|[gdac])|am steg)\b", ("strings",)),
    ("<bowing>", ("strings", "pluck")),  # a plectrum's strokes have the same signs
    ("<pedal>|una corda|tre corde", ("keyboard", "synth", "pitched-percussion", "pluck.dulcimer")),
    ("<harp pedals>", ("pluck.harp",)),
    (r"<tonguing>|\b(?:flutter\w*|flatterz\w*|flz|frull\w*)\b", _WIND),
    (r"\b(?:\w+ sord\w*|muted?|mit dampfer)\b", ("strings", "brass", "pluck", "keyboard", "drum")),
)
_NAMES = {"<bowing>": "bowings", "<pedal>": "pedal marks", "<tonguing>": "tonguing marks"}
_NAMES |= {"<harp pedals>": "harp pedals", CHORD: "chords or double stops"}


def sound_together(notes: Iterable[tuple[int | Fraction, int | Fraction, object]]) -> bool:
    """Tell whether two different pitches overlap, given each note's onset, length and pitch."""
    end, held = Fraction(0), None
    for onset, length, pitch in sorted(notes, key=lambda note: note[0]):
        if length and onset < end and pitch != held:
            return True
        if length and onset + length > end:
            end, held = Fraction(onset + length), pitch
    return False


def can_play(instrument: "Instrument", sign: str) -> bool:
    """Tell whether an instrument can play a mark or a text. One with no sound id can play all."""
    sound = instrument.sound or ""
    if sign == CHORD:
        return not sound.startswith((*_WIND, "voice")) or sound.startswith(_WIND_CHORDS)
    text = sign if sign in _NAMES else plain_words(sign)
    needed = (players for pattern, players in _PLAYERS if re.search(pattern, text))
    return not sound or all(sound.startswith(players) for players in needed)


def warn_of_techniques(
    part: PartSettings,
    signs: Iterable[tuple[MeasureAt, str]],
    instrument: "Instrument",
    movements: Movements,
) -> None:
    """Warn of each kind of sign that a part keeps, and that its new instrument cannot play."""
    warnings = MeasureWarnings(part.location, movements)
    is_playable = cache(partial(can_play, instrument))
    for warnings.measure, sign in signs:
        if not is_playable(sign):
            what = _NAMES.get(sign) or f'"{" ".join(sign.split())[:40]}"'
            warnings.add(f"{instrument.name} cannot play its {what}. Edit the part there.")
    warnings.report()
