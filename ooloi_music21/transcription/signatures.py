"""Choose each measure's key signature: the file's own, or else one found from the notes."""

from bisect import bisect_right
from collections.abc import Collection, Sequence
from itertools import groupby
from operator import itemgetter

from ..errors import warn
from ..midi.reading.tempo_map import TempoMap
from ..midi.reading.track_keys import MOST_ACCIDENTALS, TrackKeys, last_bass, note_weights
from ..notation.key_sections import key_sections
from ..notation.keys import Key, key_name, respelling
from ..notation.spelling import chromatic_share
from .bars import QUARTER, Bar, bar_index

_MOST_NAMED = 6  # keys in a warning


def bar_keys(
    name: str, keys: TrackKeys, tracks: Collection[int], tempo_map: TempoMap, bars: Sequence[Bar]
) -> dict[int, list[Key]]:
    """Return each measure's key for each of these tracks, with a warning if they are estimates."""
    stated = keys.only_signature
    if keys.leader is None or (stated and keys.contradict(stated, 0)):
        weights = _bar_weights(keys, tempo_map, bars)
        found = key_sections(weights, [bar.length / QUARTER for bar in bars], last_bass(keys.notes))
        if stated is None or _is_wrong(stated, keys, weights, found):
            if keys.notes:
                reason = "it has no key signature. From"
                if stated:
                    reason = f"its key signature says {key_name(stated)}, but from"
                warn(f"{name}: {reason} its notes it is taken as {_names(found, bars)}.")
            return dict.fromkeys(tracks, found)
    return {track: _stated_keys(keys, track, tempo_map, bars) for track in tracks}


def bar_of_attack(bars: Sequence[Bar], played: float) -> int:
    """Return the index of the measure whose key a note is in. A downbeat may be played early."""
    return bar_index(bars, (played + 1 / 16) * QUARTER)


def _bar_weights(keys: TrackKeys, tempo_map: TempoMap, bars: Sequence[Bar]) -> list[list[float]]:
    """Return the time that each measure's new notes spend on each pitch class."""
    weights = [[0.0] * 12 for _ in bars]
    for note, weight in zip(keys.notes, note_weights(keys.notes), strict=True):
        index = bar_of_attack(bars, tempo_map.float_quarters(note.start))
        weights[index][note.tuned_key % 12] += weight
    return weights


def _is_wrong(stated: Key, keys: TrackKeys, weights: list[list[float]], found: list[Key]) -> bool:
    """Tell whether a file's only signature fits neither the whole piece nor any section of it."""
    if keys.contradict(stated, keys.misfit):
        return True
    chromatic = (
        sum(bar) * chromatic_share(bar, key) for bar, key in zip(weights, found, strict=True)
    )
    misfit = sum(chromatic) / sum(map(sum, weights))
    return all(key.fifths != stated.fifths for key in found) and keys.contradict(stated, misfit)


def _names(found: Sequence[Key], bars: Sequence[Bar]) -> str:
    """Name the keys, as in "Db major, then E major from measure 21"."""
    sections = groupby(zip(found, bars, strict=True), itemgetter(0))
    _, *changes = (f"{key_name(key)} from measure {next(run)[1].number}" for key, run in sections)
    if len(changes) > _MOST_NAMED:
        changes[_MOST_NAMED - 1 :] = [f"{len(changes) - _MOST_NAMED + 1:,} more keys"]
    return ", then ".join([key_name(found[0]), *changes])


def _stated_keys(
    keys: TrackKeys, track: int, tempo_map: TempoMap, bars: Sequence[Bar]
) -> list[Key]:
    """Return each measure's key. A change in mid-measure goes to the nearer barline."""
    own = keys.changes(track)
    ticks = {0, *(tick for tick, _ in own)}
    if keys.leader is not None:
        ticks.update(tick for tick, _ in keys.own[keys.leader] if tick < own[0][0])
    times = [tempo_map.float_quarters(tick) * QUARTER for tick in sorted(ticks)]
    changes = [_simplified(keys.at(track, tick)) for tick in sorted(ticks)]
    return [changes[bisect_right(times, bar.start + bar.length / 2) - 1] for bar in bars]


def _simplified(key: Key) -> Key:
    """Respell a key that has too many sharps or flats."""
    fifths = key.fifths or 0
    return key._replace(fifths=fifths - 12 * respelling(fifths, MOST_ACCIDENTALS))
