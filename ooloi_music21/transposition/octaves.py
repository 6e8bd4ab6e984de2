"""Moving a part by octaves, so that it fits its instrument."""

from collections import Counter
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING

from ..errors import OoloiError, quote
from ..notation.clefs import Clef
from ..notation.part_selection import Octaves
from ..notation.staff_settings import Plan, StaffChange
from ..notation.tones import Alter, Tone
from ..pitch.intervals import Interval

if TYPE_CHECKING:
    from ..instruments.instrument import Instrument
    from ..notation.note_list import PlacedTone

_MOST = 8
_LOW, _HIGH = -900, 600  # cents from the middle of the range, between which a part lies well
_OCTAVE_COST = 250  # cents by which another octave must lie nearer the middle of the range


def read_octaves(given: object) -> Octaves:
    """Check the ``octave`` option. In a mapping, or as "PART=N", each part has its own."""
    listed = given if isinstance(given, list | tuple) else [given]
    pairs = (each.rpartition("=")[::2] if isinstance(each, str) else ("", each) for each in listed)
    named = given.items() if isinstance(given, Mapping) else pairs
    found = {str(part).strip(): read_octave(each) for part, each in named}
    if any(found) and "fit" in found.values():
        raise OoloiError("--octave fit is for all the parts. Give it alone, or use auto for one.")
    return found if any(found) else found.get("", 0)


def read_octave(given: object) -> int | str:
    """Check the ``octave`` option: a whole number, "auto" or "fit"."""
    text = str(0 if given is None else given).strip().lower().replace("−", "-")
    if text in ("auto", "fit"):
        return text
    if text not in {f"{number:{sign}}" for number in range(-_MOST, _MOST + 1) for sign in "+-"}:
        raise OoloiError(
            f"octave is {quote(given)}. Give auto, fit, or a whole number from -{_MOST} to "
            f"{_MOST}: -1 is an octave lower."
        )
    return int(text)


def sounding_cents(notes: "Iterable[PlacedTone]") -> Counter[Alter]:
    """Count the notes that a player has to play, by their sounding pitch."""
    return Counter(
        note.tone.cents + note.setting.to_sounding.total_cents
        for note in notes
        if note.has_pitch and note.reading.is_fingered
    )


def count_outside(notes: Counter[Alter], limits: tuple[str, str], octaves: float) -> int:
    """Count the notes that would be out of a range, some octaves higher."""
    low, high = (Tone.named(limit).cents - 1200 * octaves for limit in limits)
    return sum(count for cents, count in notes.items() if not low - 50 < cents < high + 50)


def ranges_of(instrument: "Instrument") -> tuple[tuple[str, str], tuple[str, str]]:
    """Return the whole and the comfortable range. Without any, go by its staff."""
    whole = instrument.professional_range or instrument.amateur_range
    if whole is None:
        middle = Clef.named(next(iter(instrument.written_clefs), "treble")).middle
        down = instrument.written_interval().inverse()
        low, easy_low, easy_high, high = (
            Tone(middle + n).moved(down).name for n in (-9, -7, 8, 11)
        )
        return (low, high), (easy_low, easy_high)
    return whole, instrument.amateur_range or whole


def best_octave(
    notes: Counter[Alter], instrument: "Instrument", is_own: bool, amateur: bool = False
) -> int:
    """Return the octaves to move by for the fewest notes out of range, and then the most ease.

    Music that ``is_own`` to the instrument stays where the composer put it, if it can be played.
    Other music stays if it can be played and nearly all of it is comfortable.
    """
    whole, easy = ranges_of(instrument)[amateur], ranges_of(instrument)[1]
    mean = sum(float(cents) * count for cents, count in notes.items()) / (notes.total() or 1)
    middle = sum(Tone.named(limit).cents for limit in easy) / 2
    is_easy = count_outside(notes, easy, 0) <= notes.total() / 5 and _LOW < mean - middle < _HIGH
    if not notes or ((is_own or is_easy) and not count_outside(notes, whole, 0)):
        return 0

    def cost(octaves: int) -> tuple[int, int, float]:
        distance = abs(mean + 1200 * octaves - middle) + _OCTAVE_COST * abs(octaves)
        return count_outside(notes, whole, octaves), count_outside(notes, easy, octaves), distance

    return min(range(-_MOST, _MOST + 1), key=cost)


def by_octaves(plan: Plan, octaves: int) -> Plan:
    """Return a plan that also moves the sound of its pitched staves by some octaves."""
    shift = Interval(7 * octaves, 12 * octaves)

    def moved(each: StaffChange) -> StaffChange:
        return each._replace(move=each.move.plus(shift)) if plan.part.is_pitched(each.old) else each

    return plan.with_changes(moved) if octaves else plan
