"""Planning ``--steps`` and ``--to-mode``, which move each note by its degree in the key."""

from bisect import bisect_right
from collections.abc import Callable
from itertools import groupby

from ..errors import gather_warnings, tell
from ..notation import modes
from ..notation.concert_key import concert_signatures
from ..notation.keys import MODES, Key, key_name, move_key
from ..notation.movements import find_movements
from ..notation.scales import SEVENTH, SIXTH, ScaleMove
from ..notation.staff_settings import PartSettings, Plan, Position, StaffChange, StaffSetting
from ..pitch.intervals import UNISON, Interval
from .plan import MOST_ACCIDENTALS, limit_accidentals
from .score_adapter import ScoreAdapter
from .to_key import opening_key

_RAISED = {"harmonic minor": (SEVENTH,), "melodic minor": (SIXTH, SEVENTH)}
_Scales = dict[Position, ScaleMove]  # at concert pitch; each holds until the next


def degree_planner(
    score: ScoreAdapter,
    every: list[PartSettings],
    moved: list[PartSettings],
    steps: int,
    mode: str | None,
    keys: str,
) -> Callable[[PartSettings], Plan]:
    """Find the score's keys, and return what plans a part's move by steps or into a mode."""
    scales: _Scales = {}
    raised = _RAISED.get(mode or "", ())
    for at, key in _concert_keys(score, every).items():
        name = (mode or key.mode).split()[-1]
        scales[at] = ScaleMove(key, Key(key.tonic - MODES[name], name), steps, raised)
    if not steps and all(map(_keeps_the_notes, scales.values())):
        tell(f"{score.name}: it is in {key_name(scales[0, 0].old)} already.")
    lines = {}
    if steps % 7 and any(each.old.mode == "minor" for each in scales.values()):
        last = len(score.signs()) - 1, 0
        scales[last] = _in_force(scales)(last)._replace(is_ending=True)
        alone = len(every) == 1
        if alone or len(moved) < len(every):  # else the harmony moves with the line
            lines = {p.id: scales | _leading_notes(score, p, scales, alone) for p in moved}
    return lambda part: _plan(part, lines.get(part.id, scales), keys)


def _keeps_the_notes(scale: ScaleMove) -> bool:
    return not (scale.steps % 7 or scale.raised) and scale.old == scale.new


def _concert_keys(score: ScoreAdapter, parts: list[PartSettings]) -> dict[Position, Key]:
    """Return the key of each movement, and after each change of signature."""
    with gather_warnings():  # they are about --to-key
        opening, _ = opening_key(score, parts, parts)
    signs, found = score.signs(), {(0, 0): opening}
    for bars, _ in find_movements(signs):
        signatures = concert_signatures(parts, bars)
        for index, (bar, _) in enumerate(signatures):
            if bar:
                found[bar, 0] = modes.key_under(index, signatures, signs, bars, score.sounding)
    if any(each.unsigned or not each.is_clear for each in found.values()):
        names = (name for name, _ in groupby(key_name(each.key) for each in found.values()))
        tell(f"{score.name}: from its notes, it was taken to be in {', then '.join(names)}.")
    # A signature in mid-bar starts its key there.
    signed = {m.at[0]: m.at for part in parts for m in part.moments if m.states_key and m.at[0]}
    return {signed.get(at[0], at): each.key for at, each in found.items()}


def _in_force(scales: _Scales) -> Callable[[Position], ScaleMove]:
    starts = sorted(scales)
    return lambda at: scales[starts[bisect_right(starts, at) - 1]]


def _leading_notes(
    score: ScoreAdapter, part: PartSettings, scales: _Scales, alone: bool
) -> _Scales:
    """Return where a line in a minor key takes the raised sixth and seventh, and where it stops.

    It takes the form that the harmony has. Otherwise it raises a seventh that rises to the tonic,
    in a piece that has leading notes at all, and the sixth beside it, as in melodic minor.
    """
    scale_at, notes = _in_force(scales), {n.at: n for n in score.tones(part) if n.has_pitch}
    line = {at: note.tone.moved(note.setting.to_sounding) for at, note in sorted(notes.items())}
    # Without a harmony to say otherwise, a repeated note does not change.
    starts = [next(run) for _, run in groupby(line, line.get)] if alone else list(line)
    degrees = [(scale_at(at).degree(line[at]) + scale_at(at).steps) % 7 for at in starts]
    doubtful = {
        index: at
        for index, at in enumerate(starts)
        if degrees[index] >= SIXTH and scale_at(at).old.mode == "minor"
        if not scale_at(at).alteration(line[at])
    }
    heard: dict[int, list[modes.Sounding]] = {}
    for each in score.sounding(sorted({bar for bar, _ in (line if alone else doubtful.values())})):
        heard.setdefault(each.bar, []).append(each)
    if alone and any(len({n.onset for n in bar}) < len(bar) for bar in heard.values()):
        return {}  # its own chords move with it
    classes = {each.midi_key % 12 for bar in heard.values() for each in bar}
    settled: dict[int, bool] = {}  # whether the harmony has the raised form, if it has either
    leading = set()
    for index, (bar, onset) in doubtful.items():
        tonic, natural = 7 * scale_at((bar, onset)).old.tonic, 8 if degrees[index] == SIXTH else 10
        now = (n for n in heard.get(bar, ()) if n.onset <= onset < n.onset + n.length)
        chord = set() if alone else {(each.midi_key - tonic) % 12 for each in now}
        if chord & {natural, natural + 1}:
            settled[index] = natural + 1 in chord
        # It would make an augmented chord with the key's third, or second with a natural sixth.
        is_smooth = 3 not in chord and settled.get(index - 1, True)
        rises = degrees[index : index + 2] == [SEVENTH, 0] and is_smooth
        if degrees[index] == SEVENTH and settled.get(index, rises and (tonic - 1) % 12 in classes):
            leading.add(index)

    def beside(others: set[int], degree: int) -> set[int]:
        free = doubtful.keys() - settled.keys()
        return {i for i in free if degrees[i] == degree and others & {i - 1, i + 1}}

    sixths = beside(leading, SIXTH)
    raised = {*leading, *sixths, *beside(sixths, SEVENTH), *filter(settled.get, settled)}
    found = {starts[i + 1]: scale_at(starts[i + 1]) for i in raised if i + 1 < len(starts)}
    return found | {
        starts[i]: scale_at(starts[i])._replace(raised=(SIXTH, SEVENTH)) for i in raised
    }


def _plan(part: PartSettings, scales: _Scales, keys: str) -> Plan:
    scale_at, moments = _in_force(scales), part.moments_with(scales)
    rows = (
        tuple(_change(s, scale_at(moment.at), keys, part.is_pitched(s)) for s in moment.staves)
        for moment in moments
    )
    return Plan(part._replace(moments=moments), tuple(rows))


def _change(old: StaffSetting, scale: ScaleMove, keys: str, is_pitched: bool) -> StaffChange:
    """Plan one staff, whose player may read the scale in another key than it sounds."""
    shift = -old.to_sounding.fifths
    if old.key.traditional and old.key.fifths:  # a part in D flat may stand in a score in C sharp
        shift += 12 * round((old.key.fifths - (scale.old.fifths or 0) - shift) / 12)
    was, now = (key._replace(fifths=(key.fifths or 0) + shift) for key in (scale.old, scale.new))
    stated = new = old.as_stated()
    if _keeps_the_notes(scale):
        octaves = Interval(scale.steps, scale.steps // 7 * 12)
        return StaffChange(stated, stated, octaves if is_pitched else UNISON)
    move = UNISON
    if is_pitched and not scale.steps and keys != "keep" and old.key.traditional:
        move = limit_accidentals(now, UNISON, MOST_ACCIDENTALS.get(keys, 99))
        new = old._replace(key=move_key(now, move), stated_key=None)
    return StaffChange(stated, new, move, scale._replace(old=was, new=now))
