"""Choose the written pitch of each MIDI note."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Sequence
from itertools import accumulate

from ..midi.reading.midi_notes import MidiNote
from ..notation.keys import Key
from ..notation.spelling import UnspeltNote, spell_key, spell_music
from ..notation.tones import Tone

_HIGHEST_STEP = 69  # B9: MusicXML has the octaves from 0 to 9


def steady_cents(note: MidiNote) -> int:
    """Return the pitch to write for a note, in cents.

    This is normally its opening pitch. After a scoop it is the pitch on which the note settles,
    and for a vibrato it is the pitch without the bends.
    """
    length = note.end - note.start
    if not note.glide or note.glide[0][0] - note.start > length / 4:
        return round(note.cents)
    steps = [(note.start, note.offset), *note.glide]
    held: dict[int, int] = defaultdict(int)
    for (tick, cents), end in zip(steps, [*(at for at, _ in note.glide), note.end], strict=True):
        held[round(cents)] += end - tick
    amounts = sorted(held)
    totals = list(accumulate(held[cents] for cents in amounts))
    middle = amounts[bisect_left(totals, length / 2)]
    if sum(held[cents] for cents in amounts if abs(cents - middle) <= 15) > 0.6 * length:
        settled = held[middle] > length / 2 or abs(middle - note.tuning) > 15
        return 100 * note.key + (middle if settled else round(note.tuning))
    wavers = amounts[0] <= note.tuning <= amounts[-1] and amounts[-1] - amounts[0] < 150
    return round(100 * note.key + note.tuning if wavers else note.cents)


def written_tones(pitches: Sequence[int], notes: Sequence[UnspeltNote]) -> list[Tone]:
    """Spell each pitch, given in cents. ``notes`` hold the MIDI keys that were struck."""
    nearest = list(notes)
    for index, (cents, note) in enumerate(zip(pitches, notes, strict=True)):
        if cents != 100 * note.midi_key:
            # A quarter tone is as near to one key as to the next, so the struck key decides.
            key = (cents + 50 - (100 * note.midi_key < cents)) // 100
            nearest[index] = note._replace(midi_key=key)
    tones = []
    for cents, note, tone in zip(pitches, nearest, spell_music(nearest), strict=True):
        if cents % 100 == 50:  # any quarter tone needs only a single half sharp or half flat
            sides = [spell_key(key, Key()) for key in (cents // 100, cents // 100 + 1)]
            tone = min(
                sides, key=lambda side: (bool(side.alter), side.cents != 100 * note.midi_key)
            )
        if cents % 100:
            tone = Tone(tone.diatonic_step, tone.alter + cents - tone.cents)
        tones.append(tone)
    return tones


def is_writable(tone: Tone) -> bool:
    return 0 <= tone.diatonic_step <= _HIGHEST_STEP
