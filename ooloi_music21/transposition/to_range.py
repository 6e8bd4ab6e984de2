"""Finding the key that best fits a sung line into a range."""

import re
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from typing import TYPE_CHECKING, NamedTuple

from ..errors import OoloiError, gather_warnings, quote, tell, warn
from ..notation.clefs import BASS, TREBLE, Clef
from ..notation.keys import Key, key_name, move_key
from ..notation.part_instruments import identify
from ..notation.staff_settings import PartSettings, Plan
from ..notation.tones import Tone
from ..pitch.factory import make_transposer
from ..pitch.intervals import Interval
from .by_interval import interval_for
from .octaves import by_octaves, octaves_text, ranges_of
from .to_key import opening_key

if TYPE_CHECKING:
    from ..notation.note_list import PlacedTone
    from .score_adapter import ScoreAdapter

_NOTE = r"\s*([A-Ga-g])(#{0,2}|b{0,2})(\d)\s*"
_FARTHEST = 7  # semitones. Beyond a fifth, the accompaniment goes the other way.
_ANY = 72
_TENOR = TREBLE._replace(octave=-1)


class VoiceRange(NamedTuple):
    """The lowest and the highest sounding note that a singer wants."""

    low: Tone
    high: Tone
    name: str
    clef: Clef | None = None  # that a voice of this name reads


class Fit(NamedTuple):
    """How to move a song: all of it by an interval, and its sung parts by more octaves."""

    interval: Interval
    octaves: int
    middle: int  # the diatonic step at the middle of the sung line, once it has moved


def read_range(given: object) -> VoiceRange:
    """Read a range such as "D4-D5" or ("D4", "D5"), or take the usual one of a voice."""
    from ..registry.instruments import get_instrument

    text = "-".join(map(str, given)) if isinstance(given, tuple | list) else str(given)
    found = re.fullmatch(
        rf"{_NOTE}(?:[-–—:,]|\.\.|to|){_NOTE}", text.replace("♭", "b").replace("♯", "#")
    )
    if found:
        ends = (Tone.named(found[i].upper() + found[i + 1] + found[i + 2]) for i in (1, 4))
        low, high = sorted(ends, key=lambda tone: tone.cents)
        return VoiceRange(low, high, f"{low.name}-{high.name}")
    try:
        voice = get_instrument(text)
    except OoloiError:
        voice = None
    if voice is None or not (voice.professional_range or voice.amateur_range):
        raise OoloiError(
            f"{quote(given)} is not a range. Give its two ends, such as D4-D5 (middle C is C4), or "
            "a voice: soprano, mezzo, alto, tenor, baritone or bass."
        )
    low, high = map(Tone.named, ranges_of(voice)[1])
    return VoiceRange(low, high, voice.id, next(map(Clef.named, voice.written_clefs), None))


def plan_range(
    score: "ScoreAdapter", parts: list[PartSettings], every: list[PartSettings], wanted: VoiceRange
) -> tuple[list[PartSettings], Interval, Callable[[Plan], Plan]]:
    """Return some parts as they are to be read, their interval, and what finishes each one's plan.

    Of several sung parts, the one for the wanted voice is fitted, or else the top one.
    """
    key = None
    with suppress(OoloiError), gather_warnings():  # music with no key can be fitted too
        (key, *_), parts = opening_key(score, parts, every)
    sung = _sung_parts(parts, score.has_lyrics)
    if not sung:
        raise OoloiError(f"{score.name}: it has only drums, so there is no line to fit to a range.")
    sung.sort(
        key=lambda part: not ((found := identify(part)) and found.instrument.id == wanted.name)
    )
    fit = _fit(
        sung[0],
        score.tones(sung[0]),
        wanted,
        parts,
        key,
        is_choir=len(sung) > 2,
    )
    names = [(part.id, part.name) for part in sung]

    def finish(plan: Plan) -> Plan:
        name = plan.part.id, plan.part.name
        return _for_singer(plan, fit, wanted.clef, name == names[0]) if name in names else plan

    return parts, fit.interval, finish


def _sung_parts(
    parts: list[PartSettings], has_lyrics: Callable[[PartSettings], bool]
) -> list[PartSettings]:
    """Return the parts with words, or else the voices, or else the top part."""
    pitched = [part for part in parts if part.pitched]
    voices = (p for p in pitched if (found := identify(p)) and found.instrument.family == "voice")
    return list(filter(has_lyrics, pitched)) or list(voices) or pitched[:1]


def _fit(
    line: PartSettings,
    notes: "Iterable[PlacedTone]",
    wanted: VoiceRange,
    parts: list[PartSettings],
    key: Key | None,
    is_choir: bool,
) -> Fit:
    """Choose the move that leaves the least outside the range, and then the simplest key.

    A choir moves as little as it can, for the sake of its other voices.
    """
    sung = {
        note.tone.moved(note.setting.to_sounding)
        for note in notes
        if note.has_pitch and note.reading.is_fingered and note.staff == 1
    }
    if not sung:
        raise OoloiError(
            f"{line.location}: it has no notes to fit. Choose the sung part with --part."
        )
    low, high = (end(sung, key=lambda tone: tone.cents) for end in (min, max))
    intervals = {n: interval_for(make_transposer(chromatic=n), parts) for n in range(-_FARTHEST, 8)}

    def fit(semitones: int) -> tuple[Interval, int]:
        octaves = 0 if abs(semitones) <= _FARTHEST else round(semitones / 12)
        return intervals[semitones - 12 * octaves], octaves

    def beyond(semitones: int) -> tuple[int, int]:
        below, above = wanted.low.cents - low.cents, high.cents - wanted.high.cents
        return round(below / 100) - semitones, round(above / 100) + semitones

    def cost(semitones: int) -> tuple[int, ...]:
        below, above = beyond(semitones)
        accidentals = abs((key.fifths or 0) + fit(semitones)[0].fifths) if key else 0
        outside, worst = max(below, 0) + max(above, 0), max(below, above, 0)
        return (
            outside,
            worst,
            is_choir * abs(semitones),
            accidentals,
            abs(fit(semitones)[1]),
            abs(below - above),
        )

    farthest = _FARTHEST if is_choir else _ANY
    semitones, ideal = (min(range(-most, most + 1), key=cost) for most in (farthest, _ANY))
    if cost(ideal)[0] < cost(semitones)[0]:
        raise OoloiError(
            f"{line.location}: it would have to move {abs(ideal)} semitones, which the other "
            "voices cannot follow. Give the range of this voice, or move one alone with --part."
        )
    interval, octaves = fit(semitones)
    move = interval.plus(Interval(7 * octaves, 12 * octaves))
    span = f"{low.moved(move).name} to {high.moved(move).name}"
    _report(line, span, interval, octaves, key, wanted, beyond(semitones))
    return Fit(interval, octaves, (low.diatonic_step + high.diatonic_step) // 2 + move.steps)


def _report(
    line: PartSettings,
    span: str,
    interval: Interval,
    octaves: int,
    key: Key | None,
    wanted: VoiceRange,
    beyond: Sequence[int],
) -> None:
    moved = f"moved {'up' if interval.semitones > 0 else 'down'} {interval.name[:-1]}"
    said = moved if interval.semitones else "left"
    said += (
        f"{' to' if interval.semitones else ' in'} {key_name(move_key(key, interval))}"
        if key
        else ""
    )
    said += f", and the voice goes {octaves_text(octaves)} too" if octaves else ""
    said = f"{line.location}: the song was {said}. It is sung from {span}"
    misses = [
        f"{count} semitone{'s' * (count > 1)} {side} {end.name}"
        for count, side, end in zip(beyond, ("below", "above"), wanted[:2], strict=True)
        if count > 0
    ]
    if misses:
        warn(f"{said}, which is {' and '.join(misses)}. It is wider than the range, in any key.")
    else:
        tell(f"{said}, within {wanted.low.name} to {wanted.high.name}.")


def _for_singer(plan: Plan, fit: Fit, clef: Clef | None, is_line: bool) -> Plan:
    """Move a sung part by the fit's octaves, under the clef of a singer who has that range."""
    plan = by_octaves(plan, fit.octaves)

    def clef_after(old: Clef) -> Clef:
        if clef and is_line:
            return clef
        middle = fit.middle if is_line else old.middle + 7 * fit.octaves
        offered = (TREBLE, BASS) if old == BASS else (TREBLE, _TENOR, BASS)
        # A singer who reads the treble clef leaves it only for a really low line.
        return min(offered, key=lambda c: abs(c.middle - middle) + (c == BASS != old))

    rows = (
        tuple(
            each._replace(new=each.new._replace(clef=clef_after(each.new.clef)))
            if each.new.clef.shows_pitch
            else each
            for each in row
        )
        for row in plan.changes
    )
    return plan._replace(changes=tuple(rows)) if fit.octaves and len(plan.changes[0]) == 1 else plan
