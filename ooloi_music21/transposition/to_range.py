"""Finding the key that best fits a sung line into a range."""

import re
from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple

from ..errors import OoloiError, gather_warnings, quote, tell, warn
from ..notation.clefs import ALTO, BASS, TREBLE, Clef
from ..notation.keys import Key, key_name, move_key
from ..notation.part_instruments import identify
from ..notation.staff_settings import PartSettings, Plan, StaffChange
from ..notation.tones import Alter, Tone
from ..pitch.factory import make_transposer
from ..pitch.interval_words import move_words
from ..pitch.intervals import Interval, usual_interval
from .by_interval import interval_for
from .octaves import by_octaves, ranges_of
from .score_adapter import ScoreAdapter
from .to_key import opening_key

_NOTE = r"\s*([A-Ga-g])(#{0,2}|b{0,2})(\d)\s*"
_TENOR = TREBLE._replace(octave=-1)
# The other voices that may sing each line of a choir.
_SECTIONS = {
    "alto": ("contralto", "countertenor"),
    "tenor": ("baritone",),
    "bass": ("baritone", "bass-baritone"),
}
_FIFTH, _FURTHER = 7, 3  # semitones. We may go so much further than the smallest move that fits.
_STRAIN = 4  # a semitone further is worth it if a quarter of the singing gets nearer the middle
_HARD_KEYS = {5: 1.5, 6: 3.5}  # the semitones that it is worth to avoid so many sharps or flats
_Line = list[tuple[int, float]]  # each sung note's MIDI key and length


class VoiceRange(NamedTuple):
    """The lowest and the highest sounding note that a singer wants."""

    low: Tone
    high: Tone
    name: str
    clef: Clef | None = None  # that a voice of this name reads
    is_typed: bool = False  # as pitches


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
        return VoiceRange(low, high, f"{low.name}-{high.name}", is_typed=True)
    try:
        voice = get_instrument(text)
    except OoloiError:
        voice = None
    if voice is None or not (voice.professional_range or voice.amateur_range):
        raise OoloiError(
            f"{quote(given)} is not a range. Give its two ends, such as D4-D5 (middle C is C4), or "
            "a voice, such as soprano, mezzo, alto, tenor, baritone or bass."
        )
    low, high = map(Tone.named, ranges_of(voice)[1])
    return VoiceRange(low, high, voice.id, next(map(Clef.named, voice.written_clefs), None))


def plan_range(
    score: ScoreAdapter, parts: list[PartSettings], every: list[PartSettings], wanted: VoiceRange
) -> tuple[list[PartSettings], Interval, Callable[[Plan], Plan]]:
    """Return some parts as they are to be read, their interval, and what finishes each one's plan.

    Of several sung parts, the one for the wanted voice is fitted, or else the top one.
    """
    key = None
    with suppress(OoloiError), gather_warnings():  # music with no key can be fitted too
        (key, *_), parts = opening_key(score, parts, every)
    sung = _sung_parts(score, parts)
    if not sung:
        raise OoloiError(f"{score.name}: it has only drums, so there is no line to fit to a range.")
    part = max(sung, key=lambda each: _rank(score, each, wanted))
    notes = _sung_notes(score, part)
    if not notes:
        raise OoloiError(f"{part.location}: it has no notes to fit. Choose another with --part.")
    line = [(round(tone.cents / 100), length) for tone, length in notes]
    semitones, octaves, reason = _choose(line, wanted, part, is_choir=len(sung) > 2)
    interval = interval_for(make_transposer(chromatic=semitones), parts)
    move = interval.plus(Interval(7 * octaves, 12 * octaves))
    ends = [end((tone for tone, _ in notes), key=lambda tone: tone.cents) for end in (min, max)]
    said = f"{part.location}: the song was {_move_text(interval, octaves, key)}"
    _report(said, ends, move, wanted, reason)
    middle = sum(end.diatonic_step for end in ends) // 2 + move.steps
    names = [(each.id, each.name) for each in sung if _reads_high(each) == _reads_high(part)]

    def finish(plan: Plan) -> Plan:
        if (name := (plan.part.id, plan.part.name)) == (part.id, part.name):
            return _for_singer(plan, octaves, wanted.clef, middle)
        return _for_singer(plan, octaves, None, None) if name in names else plan

    return parts, interval, finish


def _sung_parts(score: ScoreAdapter, parts: list[PartSettings]) -> list[PartSettings]:
    """Return the parts with words, or else the voices, or else the top part."""
    pitched = [part for part in parts if part.pitched]
    voices = [p for p in pitched if (found := identify(p)) and found.instrument.family == "voice"]
    choir = voices if len(voices) > 2 else []  # whose words may be printed only once
    return [p for p in pitched if p in choir or score.has_lyrics(p)] or voices or pitched[:1]


def _sung_notes(score: ScoreAdapter, part: PartSettings) -> list[tuple[Tone, float]]:
    """Return each note's sounding pitch and length. A grace note counts a little."""
    return [
        (note.tone.moved(note.setting.to_sounding), float(note.length) or 0.1)
        for note in score.tones(part)
        if note.has_pitch and note.reading.is_fingered and note.staff == 1
    ]


def _rank(score: ScoreAdapter, part: PartSettings, wanted: VoiceRange) -> tuple[int, Alter]:
    """Rank a voice's own part first, and then the lines it may sing in a choir, by their fit."""
    own = found.instrument.id if (found := identify(part)) else ""
    if wanted.name not in _SECTIONS.get(own, ()):
        return 2 * (own == wanted.name), 0
    sung = [tone.cents for tone, _ in _sung_notes(score, part)]
    return (1, min(min(sung) - wanted.low.cents, wanted.high.cents - max(sung))) if sung else (0, 0)


def _reads_high(part: PartSettings) -> bool:
    """Tell whether a part has the clef of a woman's voice."""
    staff = part.moments[0].staves[0]
    return staff.clef.middle + staff.to_sounding.steps >= ALTO.middle


def _choose(
    line: _Line, wanted: VoiceRange, part: PartSettings, is_choir: bool
) -> tuple[int, int, str]:
    """Return the song's move in semitones, the voice's further octaves, and the reason."""
    low, high = (round(end.cents / 100) for end in wanted[:2])
    least, most, total = low - min(line)[0], high - max(line)[0], sum(time for _, time in line)
    if wanted.is_typed and least <= 0 <= most:
        return 0, 0, "key fits already"
    # A line that is too wide is centred on the range.
    fitting = [*range(least, most + 1)] or [(least + most) // 2, (least + most + 1) // 2]
    if is_choir and (needed := min(map(abs, fitting))) > _FIFTH:
        raise OoloiError(
            f"{part.location}: it would have to move {needed} semitones, which the other "
            "voices cannot follow. Give the range of this voice, or move one alone with --part."
        )
    # From C4 to F#4 men's and women's voices overlap, and the clef tells whose line it is.
    is_high = sum(key * time for key, time in line) / total >= (60 if _reads_high(part) else 66)
    middle, reach = (low + high) / 2, (high - low) / 4
    octaves = 0 if is_choir else (middle > 60.5) - is_high
    left = min((move - 12 * octaves for move in fitting), key=abs)
    octaves += round(left / 12) if abs(left) > (_FIFTH if octaves else 11) else 0
    moves = sorted((move - 12 * octaves for move in fitting), key=abs)
    near = [move for move in moves if abs(move - moves[0]) <= _FURTHER]

    def for_voice(move: int) -> float:
        centre = middle - move - 12 * octaves
        strain = sum(time * max(abs(key - centre) - reach, 0) for key, time in line) / total
        return abs(move) + (0 if is_choir else _STRAIN * strain)  # a choir has other voices

    easiest = min(near, key=for_voice)
    best = min(near, key=lambda move: for_voice(move) + _key_cost(part, move))
    if best == moves[0]:
        return best, octaves, "is the smallest move that fits" if best else "key fits already"
    reasons = ["puts most of the singing nearer the middle of the voice"] * (easiest != moves[0])
    reasons += ["avoids a key with many sharps or flats"] * (best != easiest)
    return best, octaves, " and ".join(reasons)


def _key_cost(part: PartSettings, move: int) -> float:
    """Rate the opening key and the hardest one after a move. The composer's own may have five."""
    keys = [fifths for each in part.settings() if (fifths := each.concert_fifths) is not None]
    costs = [_HARD_KEYS.get(abs((key + 7 * move + 6) % 12 - 6), 0) for key in keys] or [0]
    return (costs[0] + max(costs)) / 2 if move else max(costs[0] - _HARD_KEYS[5], 0)


def _move_text(interval: Interval, octaves: int, key: Key | None) -> str:
    plain = usual_interval(interval.semitones, 0)  # a singer does not say "augmented second"
    said = f"moved {move_words(plain)}" if plain.semitones else "left"
    if key:
        said += f" {'to' if plain.semitones else 'in'} {key_name(move_key(key, interval))}"
    if octaves:
        said += f", and the voice goes {move_words(usual_interval(12 * octaves, 0))}"
    return said


def _report(said: str, ends: list[Tone], move: Interval, wanted: VoiceRange, reason: str) -> None:
    """Say the move, the old and the new range, and the reason."""
    low, high = (end.moved(move) for end in ends)
    was = f"was sung from {ends[0].name} to {ends[1].name}, and now" if any(move) else "is sung"
    said += f". It {was} from {low.name} to {high.name}"
    beyond = (wanted.low.cents - low.cents, high.cents - wanted.high.cents)
    misses = [
        f"{count} semitone{'s' * (count > 1)} {side} {end.name}"
        for cents, side, end in zip(beyond, ("below", "above"), wanted[:2], strict=True)
        if (count := round(cents / 100)) > 0
    ]
    if misses:
        warn(f"{said}, which is {' and '.join(misses)}. It is wider than the range, in any key.")
    else:
        tell(f"{said}, within {wanted.low.name} to {wanted.high.name}. This {reason}.")


def _for_singer(plan: Plan, octaves: int, clef: Clef | None, line_middle: int | None) -> Plan:
    """Move a sung part by octaves, under this clef or else the one that suits its new middle."""
    plan = by_octaves(plan, octaves)

    def in_clef(change: StaffChange) -> StaffChange:
        old = change.new.clef
        middle = line_middle or old.middle + 7 * octaves
        offered = (TREBLE, BASS) if old == BASS else (TREBLE, _TENOR, BASS)
        # A singer who reads the treble clef leaves it only for a really low line.
        best = clef or min(offered, key=lambda c: abs(c.middle - middle) + (c == BASS != old))
        return change._replace(new=change.new._replace(clef=best)) if old.shows_pitch else change

    return plan.with_changes(in_clef) if octaves and len(plan.changes[0]) == 1 else plan
