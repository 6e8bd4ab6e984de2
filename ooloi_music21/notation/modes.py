"""Tell from the notes whether a passage is in its signature's major key or in the minor.

Many files say major, or nothing, for a piece in minor.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

from .keys import MODES, Key
from .movements import BarSigns, played_to
from .spelling import chromatic_share, estimate_key

_OPENING_BARS, _CLOSING_BARS = 24, 8
# A penalty for each mode. The last three are mostly Baroque pieces with one sharp or flat
# too few in the signature, such as G minor with one flat.
_HANDICAPS = {"major": 0, "minor": 0.1, "dorian": 1.5, "mixolydian": 2, "lydian": 2}
# A bonus for the file's own mode. Few say minor by mistake, but major is every program's default.
_TRUST = {"major": 0.2, "minor": 1}
_CLEAR_LEAD, _POOR_FIT = 0.4, 2
# Semitones above the tonic that chorales and folk tunes in a mode seldom have, and how seldom.
_FOREIGN = {"dorian": (6,), "mixolydian": (1, 3, 6, 8), "lydian": (1, 3, 8, 10)}
_MOST_FOREIGN = 0.04


class Sounding(NamedTuple):
    """A note at sounding pitch. Times are in quarter notes."""

    bar: int
    onset: float
    length: float
    midi_key: int


class FoundKey(NamedTuple):
    """A concert key with the mode that its notes are in."""

    key: Key
    stated: str = ""  # the mode that the file gives
    is_clear: bool = True
    unsigned: bool = False  # the file has no signature, and the key's is from the notes too


def chord_notes(bar: int, onset: float, root: int, kind: str) -> Iterator[Sounding]:
    """Yield the root and third of a chord symbol, below any melody. The root is held."""
    yield Sounding(bar, onset, 4, root % 12)
    if not kind.startswith(("suspended", "power", "pedal", "other")):
        yield Sounding(bar, onset, 1, root % 12 + (3 if "minor" in kind or "dimin" in kind else 4))


def key_under(
    index: int,
    signatures: Sequence[tuple[int, Key]],
    signs: list[BarSigns],
    bars: range,
    notes_in: Callable[[Iterable[int]], Iterable[Sounding]],
) -> FoundKey:
    """Find the key under one of a movement's signatures. A later one is judged by its own bars."""
    stops = [*(bar for bar, _ in signatures[1:]), bars.stop]
    own = range(signatures[index][0], stops[index]) if index else played_to(signs, bars)
    later = [] if index else [each for each in signatures[1:] if each[0] in own]
    return opening_key([signatures[index], *later], own, notes_in, is_whole=not index)


def opening_key(
    signatures: Sequence[tuple[int, Key]],
    bars: range,
    notes_in: Callable[[Iterable[int]], Iterable[Sounding]],
    is_whole: bool = True,  # only a whole piece can prove a church mode
) -> FoundKey:
    """Find the key in which some bars open. ``signatures`` has each one with its first bar."""
    fifths = signatures[0][1].fifths or 0
    stops = [*(bar for bar, _ in signatures[1:]), bars.stop]
    # The ending counts if it has the opening's signature, or that of the same tonic's other mode.
    end, closing = max(
        (stop, key.fifths)
        for (_, key), stop in zip(signatures, stops, strict=True)
        if abs((key.fifths or 0) - fifths) in (0, 3)
    )
    opening, close = range(bars.start, max(stops[0], bars.start + 1)), range(bars.start, end)
    telling = sorted({*opening[:_OPENING_BARS], *close[-_CLOSING_BARS:]})
    notes = list(notes_in(telling)) or list(notes_in(bars))
    ending = 1 if (end, closing) == (bars.stop, fifths) else 0.4
    found = find_key(signatures[0][1], notes, ending)
    is_blank = not fifths and len(signatures) == 1 and found.stated in ("", *_TRUST)
    found = _without_signature(found, notes) if is_blank and len(notes) >= 8 else found
    is_plain = found.key.mode in (found.stated, *_TRUST)
    if is_plain or (is_whole and len(signatures) == 1 and _is_beyond_doubt(found.key, notes)):
        return found
    return find_key(signatures[0][1], notes, ending, _TRUST)._replace(is_clear=False)


def _is_beyond_doubt(key: Key, notes: Sequence[Sounding]) -> bool:
    """Tell a church mode from a major or minor piece that strays, or that ends away from home."""
    degrees = Counter((note.midi_key - 7 * key.tonic) % 12 for note in notes)
    if key.mode == "lydian" and degrees[5] <= degrees[6]:
        return False  # only a Baroque major with a flat too few
    foreign = sum(degrees[each] for each in _FOREIGN[key.mode]) / len(notes)
    lead = _rating(key, notes, 0) - max(_rating(key._replace(mode=m), notes, 0) for m in _TRUST)
    ends_at_home = (_last_bass(notes) - 7 * key.tonic) % 12 == 0
    return not foreign or (ends_at_home and foreign < _MOST_FOREIGN and lead > 10 * foreign)


def _last_bass(notes: Sequence[Sounding]) -> int:
    last = max(notes)
    final = [n for n in notes if n.bar == last.bar and n.onset + n.length > last.onset] or [last]
    return min(note.midi_key for note in final)


def _without_signature(found: FoundKey, notes: Sequence[Sounding]) -> FoundKey:
    """Return the key of music that has no signature, if its accidentals plainly make one."""
    weights = [0.0] * 12
    for note in notes:
        weights[note.midi_key % 12] += min(note.length, 2)
    key = find_key(estimate_key(weights, _last_bass(notes))._replace(mode=""), notes).key
    saved = chromatic_share(weights, found.key) - chromatic_share(weights, key)
    enough = 0.02 if found.key.mode in ("lydian", "mixolydian") else 0.1
    is_tonal = key.mode in _TRUST and chromatic_share(weights, key) < 0.15
    is_other = key.tonic != found.key.tonic or found.key.mode not in _TRUST  # not a Picardy third
    if is_tonal and is_other and saved > enough:
        return FoundKey(key, found.stated, unsigned=True)
    return found


def find_key(
    signature: Key, notes: Sequence[Sounding], ending: float = 1, modes: Iterable[str] = _HANDICAPS
) -> FoundKey:
    """Return a signature with the mode of its notes. A church mode that the file states is kept.

    ``ending`` is how far the last bass note can be trusted to be the tonic.

    >>> tune = [Sounding(0, at, 1, key) for at, key in enumerate((69, 72, 76, 68, 69))]
    >>> find_key(Key(0, "major"), tune).key.mode
    'minor'
    """
    stated = signature.mode if signature.mode in MODES else ""
    if not notes or (stated and stated not in _TRUST):
        return FoundKey(signature._replace(mode=stated or "major"), stated, bool(stated))
    weight = min((len(notes) - 1) / 8, 1)  # a few notes show little
    ratings = {}
    for mode in modes:
        key = signature._replace(mode=mode)
        trust = _TRUST.get(stated, 0) * (mode == stated)
        ratings[key] = weight * _rating(key, notes, ending) - _HANDICAPS[mode] + trust
    best, second, *_ = sorted(ratings, key=lambda key: -ratings[key])
    is_clear = ratings[best] >= max(ratings[second] + _CLEAR_LEAD, weight * _POOR_FIT)
    return FoundKey(best, stated, is_clear)


def _rating(key: Key, notes: Sequence[Sounding], ending: float) -> float:
    """Rate how well a key suits the opening, the leading notes and the final bass."""

    def degree(note: Sounding) -> int:
        return (note.midi_key - 7 * key.tonic) % 12

    def share(degrees: tuple[int, ...], among: Sequence[Sounding]) -> float:
        lengths = [(min(note.length, 2), degree(note) in degrees) for note in among]
        return sum(each for each, fits in lengths if fits) / (sum(each for each, _ in lengths) or 1)

    is_minor = key.mode in ("minor", "dorian")
    triad, first = (0, 3 if is_minor else 4, 7), min(notes)
    opening = [note for note in notes if note.bar < first.bar + 4]
    downbeats = {n.bar: n for n in sorted(opening, key=lambda n: -n.midi_key) if not n.onset}
    basses = [note._replace(length=1) for note in downbeats.values()]
    rating = 2 * (share(triad, opening) + share(triad, notes) + share((0,), basses))
    if key.mode != "major":
        # The notes that this key has and the major lacks: its leading note, or Lydian's flat.
        own, majors = (5, 6) if key.mode == "lydian" else (11, 10)
        rivals = [note for note in notes if degree(note) in (own, majors)]
        rating += 2 * min(share((own,), rivals), 0.5) - 0.2
    # Only the bass counts, since a piece in minor often ends on a major chord.
    return rating + ending * {0: 2, 7: 0.5}.get((_last_bass(notes) - 7 * key.tonic) % 12, 0)
