"""Read a MIDI file's lyrics, and find the note on which each syllable is sung."""

import re
from bisect import bisect_left
from collections.abc import Sequence

from ..errors import warn
from ..midi.events import LYRIC, TEXT, MidiData
from ..midi.reading.midi_notes import MidiNote
from ..midi.reading.tempo_map import TempoMap
from ..midi.reading.text_events import decode_text, one_line, texts
from ..midi.reading.tracks import track_location

_LONGEST = 200  # characters under one note
_NEAR = 0.25  # quarter notes between a syllable and its note
_TAG = re.compile(r"\{[@#][^{}]*\}|\0")  # the encoding or the song's title (RP-026); padding
_LINE_BREAK = re.compile(r"^[/\\]+|/$|\\[rn]$")  # as karaoke files mark one
_UNHYPHENATED = re.compile("[\u3040-\u9fff]")  # Japanese and Chinese


def karaoke_title(data: MidiData) -> str:
    """Return the title of a karaoke (.kar) file, or an empty string."""
    found = texts(data, TEXT, range(len(data.tracks)))
    return next((text[2:].strip() for _, text in found if text.startswith("@T")), "")


def sung_syllables(
    data: MidiData, staves: Sequence[Sequence[MidiNote]], tempo_map: TempoMap
) -> dict[MidiNote, str]:
    """Return the syllable of each sung note, with a hyphen on each side where its word goes on.

    A track's lyrics go to the staff whose rhythm fits them best: one of its own, if it has any.
    """
    tracks = range(len(data.tracks))
    by_track = {track: found for track in tracks if (found := _syllables(data, LYRIC, track))}
    if not by_track and any(text[:2] in ("@K", "@T") for _, text in texts(data, TEXT, tracks)):
        # A karaoke file has its words in one track's text events. Other tracks hold remarks.
        words = max(tracks, key=lambda track: len(_syllables(data, TEXT, track)))
        by_track = {words: _syllables(data, TEXT, words)}
    pitched = [staff for staff in staves if not staff[0].drum]
    sung: dict[MidiNote, str] = {}
    for track, syllables in by_track.items():
        own = [staff for staff in pitched if staff[0].track == track]
        fits = [_fit(syllables, staff, tempo_map) for staff in own or pitched]
        _, placed, lost = max(fits, key=lambda fit: fit[0], default=(0, {}, syllables))
        sung.update(placed if own else {n: placed[n] for n in placed if n not in sung})
        if lost:
            warn(
                f"{track_location(data, track)}, measure {tempo_map.position(lost[0][0])[0]}: "
                f"lyrics that fall on no note are left out ({len(lost):,} in all)."
            )
    return sung


def _syllables(data: MidiData, kind: int, track: int) -> list[tuple[int, str]]:
    """Return a track's syllables with their ticks, hyphenated.

    A space or a line break separates words (RP-017). Other files end a syllable with a hyphen
    where the word goes on, and have hardly any spaces.
    """
    ticks, words, spaced = [], list[str](), list[bool]()
    for tick, raw in data.metas(kind, [track]):
        text = _LINE_BREAK.sub(" ", _TAG.sub("", decode_text(raw, data.encoding)))
        if kind == TEXT and text.startswith("@"):
            continue
        if spaced and text[:1].isspace():
            spaced[-1] = True
        if (word := one_line(text)).strip("-_"):  # A dash alone marks a melisma.
            ticks.append(tick)
            words.append(word)
            spaced.append(text[-1].isspace())
    hyphens = sum(word.endswith("-") for word in words)
    by_spaces = sum(spaced) > max(hyphens, len(words) / 6)
    found, begun = [], False
    for at, word in enumerate(words):
        joined = by_spaces and not spaced[at] and not _UNHYPHENATED.search(word)
        following = words[at + 1] if at + 1 < len(words) else ""
        goes_on = word.endswith("-") or following.startswith("-") or (joined and bool(following))
        found.append((ticks[at], "-" * begun + word.strip("-")[:_LONGEST] + "-" * goes_on))
        begun = goes_on
    return found


def _fit(
    syllables: list[tuple[int, str]], staff: Sequence[MidiNote], tempo_map: TempoMap
) -> tuple[float, dict[MidiNote, str], list[tuple[int, str]]]:
    """Give each syllable to the top note of the nearest onset.

    Return how well the two rhythms agree, the syllables by note, and those with no note near.
    """
    tops = {note.start: note for note in sorted(staff, key=lambda note: (note.start, note.key))}
    onsets, placed, lost = list(tops), dict[MidiNote, str](), []
    for tick, text in syllables:
        at = bisect_left(onsets, tick)
        onset = min(onsets[max(at - 1, 0) : at + 1], key=lambda onset: abs(onset - tick))
        if abs(tempo_map.quarters(onset) - tempo_map.quarters(tick)) > _NEAR:
            lost.append((tick, text))
        elif before := placed.get(tops[onset]):
            both = before[:-1] + text[1:] if before.endswith("-") else f"{before} {text}"
            placed[tops[onset]] = both[: _LONGEST + 2]
        else:
            placed[tops[onset]] = text
    return len(placed) / (len(syllables) + len(staff)), placed, lost
