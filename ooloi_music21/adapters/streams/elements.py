"""Read and write pitches, keys, clefs and intervals in music21's objects.

Pitch names are never used, because music21's differ from ours: its C-1 is C flat 1.
"""

from collections.abc import Iterator
from fractions import Fraction
from typing import Any

from music21 import clef, instrument, interval, key, pitch, stream

from ...notation.accidentals import FAMILIES, VALUES
from ...notation.clefs import USUAL_LINE, Clef
from ...notation.keys import Key, KeyAccidental
from ...notation.tones import Alter, Tone, split, tidy
from ...pitch.intervals import UNISON, Interval, usual_interval
from ...pitch.strings import LETTERS, spell

Stream = stream.Stream[Any]

_MOST_ACCIDENTALS = 4  # music21 has no sign beyond the quadruple
SIGNS = {
    "double-flat": "flat-flat",
    "half-sharp": "quarter-sharp",
    "half-flat": "quarter-flat",
    "one-and-a-half-sharp": "three-quarters-sharp",
    "one-and-a-half-flat": "three-quarters-flat",
}


def _cents(semitones: float) -> Alter:
    cents = 100 * semitones
    return int(cents) if cents == int(cents) else tidy(Fraction(round(cents * 10**6), 10**6))


def sign_of(accidental: pitch.Accidental) -> str:
    """Return an accidental's MusicXML name."""
    return SIGNS.get(accidental.name, accidental.name)


def tone_of(source: pitch.Pitch) -> Tone:
    """Read a pitch, with its microtone and any quarter-tone accidental as cents."""
    alter = _cents(source.alter)
    if not alter and source.accidental is not None and source.accidental.name in FAMILIES:
        alter = VALUES[source.accidental.name]  # music21 keeps such a sign, but gives it no size
    return Tone(7 * source.implicitOctave + LETTERS.index(source.step), alter)


def name_of(source: pitch.Pitch) -> str:
    """Return the pitch string, which keeps a microtone apart from the accidental."""
    tone = tone_of(source)
    if not source.microtone.cents:
        return tone.name
    accidentals, _ = split(0 if source.accidental is None else _cents(source.accidental.alter))
    return spell(tone.diatonic_step, accidentals, round(tone.alter) - 100 * accidentals)


def set_tone(target: pitch.Pitch, tone: Tone, detune: int = 0) -> None:
    """Give a pitch a new tone. A microtone stays a microtone, and a quarter-tone sign a sign.

    ``detune`` is how many cents of the change belong to the microtone.
    """
    accidental = target.accidental
    microtone = _cents(target.alter - (0 if accidental is None else accidental.alter))
    sign_cents = tone.alter - microtone - (detune if microtone or detune % 50 else 0)
    if sign_cents % 100 and sign_cents not in (-150, -50, 50, 150):
        sign_cents = tone.alter if abs(tone.alter) in (50, 150) else 100 * round(tone.alter / 100)
        if abs(tone.alter - sign_cents) == 50:
            sign_cents = 100 * split(tone.alter)[0]
    sign_cents = max(-100 * _MOST_ACCIDENTALS, min(100 * _MOST_ACCIDENTALS, sign_cents))
    # Each of music21's setters is slow, so call only those that change something.
    if target.step != tone.step:
        target.step = tone.step  # type: ignore[assignment]
    if target.octave != tone.octave:
        target.octave = tone.octave
    if accidental is None:
        if sign_cents:
            target.accidental = pitch.Accidental(float(sign_cents / 100))
    elif accidental.alter != sign_cents / 100 or accidental.name in FAMILIES:
        accidental.set(float(sign_cents / 100))
    if tone.alter - sign_cents != microtone:
        target.microtone = pitch.Microtone(float(tone.alter - sign_cents))
    target.spellingIsInferred = False


def bare_pitch(tone: Tone) -> pitch.Pitch:
    """Return a new pitch with no octave, as a tonic or a chord's root has."""
    made = pitch.Pitch()
    set_tone(made, tone)
    made.octave = None
    return made


def key_of(signature: key.KeySignature) -> Key:
    """Read a traditional or non-traditional key signature."""
    if signature.isNonTraditional or signature.sharps is None:
        tones = map(tone_of, signature.alteredPitches)
        return Key(None, "", tuple(KeyAccidental(t.diatonic_step % 7, t.alter) for t in tones))
    return Key(signature.sharps, getattr(signature, "mode", None) or "")


def clef_of(source: clef.Clef) -> Clef:
    sign = source.sign or "none"
    return Clef(sign, source.line or USUAL_LINE.get(sign, 0), source.octaveChange)


def transposition_of(source: instrument.Instrument) -> Interval:
    """Read an instrument's interval from written to sounding pitch."""
    return UNISON if source.transposition is None else move_of(source.transposition)


def move_of(recorded: Any) -> Interval:
    """Read an ``Interval`` or a ``ChromaticInterval``."""
    size = round(100 * recorded.semitones)
    if isinstance(recorded, interval.Interval):
        semitones = int(recorded.diatonic.getChromatic().semitones)
        return Interval(recorded.generic.staffDistance, semitones, size - 100 * semitones)
    return usual_interval(int(size / 100), size - 100 * int(size / 100))


def interval_of(move: Interval) -> interval.Interval:
    """Return music21's form of an interval."""
    if abs(move.fifths) > 26:  # it has no name for these
        move = usual_interval(move.semitones, move.cents)
    quality, number = move.name[:-1].rstrip("0123456789"), abs(move.steps) + 1
    named = interval.Interval(f"{quality}{'-' * move.name.endswith('-')}{number}")
    if not move.cents:
        return named
    size = interval.ChromaticInterval(move.total_cents / 100)
    return interval.Interval(diatonic=named.diatonic, chromatic=size)


def group_name(part: Stream) -> str:
    """Return the name of the smallest named ``StaffGroup`` that a part is in, or ""."""
    groups: list[Any] = sorted(part.getSpannerSites("StaffGroup"), key=len)
    return next((" ".join(str(group.name).split()) for group in groups if group.name), "")


def upper_staff(part: Stream) -> Stream:
    """Return the top staff of the player whose ``PartStaff`` this is, or else the part itself."""
    groups: list[Any] = sorted(part.getSpannerSites("StaffGroup"), key=len)
    staves = groups[0].getSpannedElements() if groups else [part]
    return staves[0] if all(isinstance(each, stream.PartStaff) for each in staves) else part


def parts_of(music: Stream) -> list[tuple[Stream, bool | None]]:
    """Return each part, or the stream itself if it has none, and whether it is at sounding pitch.

    The answer is None where neither the part nor an enclosing stream says.
    """

    def walk(container: Stream, sounding: bool | None) -> list[tuple[Stream, bool | None]]:
        if container.atSoundingPitch != "unknown":
            sounding = bool(container.atSoundingPitch)
        inner = [child for child in container if isinstance(child, stream.Stream)]
        has_parts = isinstance(container, stream.Score | stream.Opus) or any(
            isinstance(child, stream.Part | stream.Score) for child in inner
        )
        has_music = not inner or any(isinstance(c, stream.Measure | stream.Voice) for c in inner)
        if isinstance(container, stream.Part) or has_music or not has_parts:
            return [(container, sounding)]
        return [found for child in inner for found in walk(child, sounding)]

    parent = music.getContextByClass(stream.Part) if isinstance(music, stream.Measure) else None
    flag = "unknown" if parent is None else parent.atSoundingPitch
    return walk(music, None if flag == "unknown" else bool(flag))


def is_capo_shape(symbol: Any) -> bool:
    """Tell whether a chord symbol is in italics beside an upright one, as a capo's shapes are."""
    is_italic = symbol.hasStyleInformation and symbol.style.fontStyle == "italic"
    if not (is_italic and symbol.activeSite):
        return False
    beside = symbol.activeSite.getElementsByClass("Harmony").getElementsByOffset(symbol.offset)
    return any(each.style.fontStyle != "italic" for each in beside)


def is_hidden(item: Any) -> bool:
    return bool(item.hasStyleInformation and item.style.hideObjectOnPrint)


def contents(container: Stream) -> Iterator[Any]:
    """Yield what a stream and its substreams hold, without changing their active sites."""
    for item in container.elements:
        if item.isStream:
            yield from contents(item)
        else:
            yield item
