"""Read numbers, pitches, keys, clefs and transpositions from MusicXML elements.

These functions raise BadValue, whose message has no location. The caller adds the file, part and
measure with ``located``, so no message is built until one is needed.
"""

import math
import re
from collections.abc import Iterator
from contextlib import contextmanager
from fractions import Fraction
from functools import lru_cache

from ...errors import OoloiError, quote
from ...notation.accidentals import FAMILIES, VALUES, Family, family_of, is_glyph
from ...notation.clefs import USUAL_LINE, Clef
from ...notation.keys import Key, KeyAccidental
from ...notation.measure_warnings import MeasureWarnings
from ...notation.tones import Alter, Tone, tidy
from ...pitch.intervals import Interval, usual_interval
from ...pitch.limits import MAX_ACCIDENTALS
from ...pitch.strings import LETTERS
from .document import Element, Part

MOST_STAVES = 100
_TYPES = ("long", "breve", "whole", "half", "quarter", "eighth", "16th", "32nd", "64th", "128th")
NOTE_TYPES = {name: Fraction(16, 2**power) for power, name in enumerate(_TYPES)}  # in quarter notes
_DECIMAL = re.compile(r"[+-]?([0-9]{1,18}\.?[0-9]{0,30}|\.[0-9]{1,30})([eE][+-]?[0-9]{1,2})?")


class BadValue(OoloiError):
    """A value that cannot be read. Its message does not yet say where the value is."""

    def located(self, location: str) -> OoloiError:
        return OoloiError(f"{location}: {self}")


@contextmanager
def skipping_bad_values(warnings: MeasureWarnings, detail: str) -> Iterator[None]:
    """Turn a BadValue into a warning that one detail was left out of the job."""
    try:
        yield
    except BadValue as error:
        warnings.add(f"{detail} could not be read, and stayed unchanged: {error}")


def _bad_value(tag: str, text: str | None, wanted: str) -> BadValue:
    found = "missing or empty" if text is None else quote(text)
    return BadValue(f"<{tag}> is {found}. Set it to {wanted}, or export the score again.")


@lru_cache(maxsize=4096)
def decimal(text: str | None, tag: str) -> int | Fraction:
    """Read a number exactly. A whole one comes back as an int."""
    cleaned = (text or "").strip().replace("\N{MINUS SIGN}", "-")
    if not _DECIMAL.fullmatch(cleaned):
        raise _bad_value(tag, text, "a number, within the limit of 18 digits")
    return tidy(Fraction(cleaned))


def integer(text: str | None, tag: str, limit: int = 1000) -> int:
    """Read a whole number of at most ``limit`` in size."""
    value = decimal(text, tag)
    if not isinstance(value, int) or abs(value) > limit:
        raise _bad_value(tag, text, f"a whole number within the limit of ±{limit:,}")
    return value


def alter_of(text: str | None, tag: str = "alter") -> Alter:
    """Read semitones as cents. An absent or empty element is no alteration."""
    semitones = decimal(text, tag) if text and text.strip() else 0
    if not -MAX_ACCIDENTALS < semitones < MAX_ACCIDENTALS:
        raise _bad_value(tag, text, f"fewer semitones than the limit of {MAX_ACCIDENTALS:,}")
    return tidy(100 * semitones)


def letter_of(text: str | None, tag: str = "step") -> int:
    """Read a note letter as steps above C."""
    letter = (text or "").strip().upper()
    if len(letter) != 1 or letter not in LETTERS:
        raise _bad_value(tag, text, "a letter from A to G")
    return LETTERS.index(letter)


@lru_cache(maxsize=4096)
def tone_of(step: str | None, alter: str | None, octave: str | None) -> Tone:
    """Return the pitch that a ``<pitch>`` element's three texts give."""
    return Tone(7 * integer(octave, "octave", 99) + letter_of(step), alter_of(alter))


def read_pitch(pitch: Element) -> Tone:
    texts = {child.tag: child.text or "" for child in pitch}  # far quicker than three searches
    return tone_of(texts.get("step"), texts.get("alter"), texts.get("octave"))


def microtone_of(accidental: Element) -> Alter:
    """Return the cents of a microtonal accidental, by its SMuFL glyph or its name, or else 0."""
    return VALUES[sign] if (sign := read_sign(accidental)) and sign in FAMILIES else 0


def read_sign(accidental: Element) -> str | None:
    """Return an accidental's name, or its SMuFL glyph where that says more."""
    name, glyph = (accidental.text or "").strip() or None, accidental.get("smufl")
    return glyph if is_glyph(glyph) and (glyph in VALUES or name not in VALUES) else name


def family_in(part: Part, quick: bool = False) -> Family:
    """Return the family of the signs in a part's score, or at its opening if ``quick``."""

    def read(element: Element) -> tuple[str | None, Alter]:
        stated = "string(../pitch/alter | preceding-sibling::key-alter[1])"
        sign = read_sign(element)
        return sign, round(100 * (sign == "slash-flat" and number_in(element.xpath(stated)) or 0))

    tree = part.element.getroottree()
    keys = (key for sign in tree.iter("key-accidental") for key in sign.iterancestors("key"))
    if any(read_key(key).counts_commas for key in keys):
        return Family.TURKISH
    signs = map(read, tree.iter("accidental", "key-accidental") if part.rare_signs() else ())
    return family_of(each for each in signs if quick or each[0] in FAMILIES)


def read_divisions(text: str | None) -> int | Fraction:
    divisions = decimal(text, "divisions")
    if divisions <= 0:
        raise _bad_value("divisions", text, "a positive number")
    return divisions


@lru_cache(maxsize=1024)
def read_duration(text: str | None) -> int | Fraction:
    """Read a ``<duration>``, in divisions. A missing, blank or negative one takes no time."""
    return max(decimal(text, "duration"), 0) if text and text.strip() else 0


def staff_of(element: Element) -> int:
    """Return the staff of a note, direction or chord symbol."""
    for staff in element.iterchildren("staff"):  # far quicker than a search
        return integer(staff.text or "1", "staff", MOST_STAVES)
    return 1


def voice_of(note: Element) -> str:
    for voice in note.iterchildren("voice"):  # far quicker than a search
        return (voice.text or "1").strip()
    return "1"


def staff_count(part: Element) -> int:
    """Return how many staves a ``<part>`` declares or uses."""
    texts = {each.text for each in part.iter("staves", "staff")}
    return min(max([1, *(int(number_in(text) or 1) for text in texts)]), MOST_STAVES)


def number_of(element: Element) -> int | None:
    """Return the staff to which a key, clef or transposition is limited, if any."""
    number = element.get("number")
    return None if number is None else integer(number, f"{element.tag!s} number", MOST_STAVES)


def read_key(key: Element) -> Key:
    """Read a traditional or non-traditional ``<key>``."""
    mode = (key.findtext("mode") or "").strip().lower()
    if key.find("fifths") is not None:
        return Key(integer(key.findtext("fifths"), "fifths"), mode)
    entries: list[KeyAccidental] = []
    for child in key:
        if child.tag == "key-step":
            entries.append(KeyAccidental(letter_of(child.text, "key-step"), 0))
        elif child.tag == "key-alter" and entries:
            entries[-1] = entries[-1]._replace(alter=alter_of(child.text, "key-alter"))
        elif child.tag == "key-accidental" and entries:
            entries[-1] = entries[-1]._replace(alter=entries[-1].alter or microtone_of(child))
            entries[-1] = entries[-1]._replace(sign=read_sign(child))
    return Key(None, mode, tuple(entries))


def read_clef(clef: Element) -> Clef:
    sign = (clef.findtext("sign") or "G").strip()
    line = clef.findtext("line")
    return Clef(
        sign,
        integer(line, "line") if line else USUAL_LINE.get(sign, 0),
        integer(clef.findtext("clef-octave-change") or "0", "clef-octave-change"),
    )


def read_transpose(transpose: Element) -> Interval:
    """Read a ``<transpose>`` or ``<part-transpose>``: from written to sounding pitch."""
    cents = round(alter_of(transpose.findtext("chromatic"), "chromatic"))
    octaves = integer(transpose.findtext("octave-change") or "0", "octave-change", 99)
    semitones = int(cents / 100)
    interval = usual_interval(semitones, cents - 100 * semitones)
    if diatonic := (transpose.findtext("diatonic") or "").strip():
        stated = interval._replace(steps=integer(diatonic, "diatonic"))
        # Some programs write 0, or steps that leave out an octave that <chromatic> includes.
        stated = stated.respelt(7 * round((interval.steps - stated.steps) / 7))
        steps_missing = transpose.tag == "transpose" and not stated.steps and abs(semitones) > 1
        if abs(stated.fifths) <= 19 and not steps_missing:
            interval = stated
    return interval.plus(Interval(7 * octaves, 12 * octaves))


def read_double(transpose: Element) -> int:
    """Return 1 or -1 where a transposition doubles the octave above or below, and else 0."""
    double = transpose.find("double")
    return 0 if double is None else 1 if double.get("above") == "yes" else -1


def number_text(value: int | Fraction) -> str:
    """Write a number as MusicXML does: in full, with no exponent and no needless zeros."""
    if value.denominator == 1:
        return str(value)
    whole, part = divmod(abs(round(value * 10**20)), 10**20)
    return f"{'-' if value < 0 else ''}{whole}.{part:020d}".rstrip("0").rstrip(".")


@lru_cache(maxsize=1024)
def alter_text(alter: Alter) -> str:
    return number_text(Fraction(alter, 100))


def number_in(text: str | None) -> float | None:
    """Read a measurement. A bad one gives None, since layout is no reason to refuse a score."""
    try:
        value = float(text or "")
    except ValueError:
        return None
    return value if math.isfinite(value) else None


def is_hidden(element: Element) -> bool:
    return element.get("print-object") == "no"


def closes_measure(element: Element) -> bool:
    return element.tag == "barline" and element.get("location", "right") == "right"


def follow_ottava(line: Element, ottavas: dict[int, int]) -> None:
    """Update, by staff, how many steps from their pitch an ``<octave-shift>`` draws the notes."""
    staff = staff_of(next(line.iterancestors("direction"), line))
    if direction := {"down": -1, "up": 1}.get(line.get("type", "")):
        ottavas[staff] = direction * 7 * (abs(integer(line.get("size") or "8", "size")) // 7)
    elif line.get("type") == "stop":
        ottavas.pop(staff, None)


def is_capo_shape(harmony: Element) -> bool:
    """Tell whether a symbol is the shape that is fingered for the sounding chord beside it."""
    return harmony.get("type") == "alternate" and harmony.get("font-style") == "italic"
