"""Compare a score with the sounds of its MIDI export, made without repeats."""

from collections import defaultdict
from fractions import Fraction

from .score_reader import read

_DRUM_CHANNEL = 9
_NOT_PLAYED_AS_DRAWN = (
    "grace|cue|tie[@type='stop']|.//ornaments|.//arpeggiate|.//glissando|.//slide|.//harmonic"
    "|.//bend|.//fret|self::*[@print-object='no']"
)
_IRREGULAR_PART = (
    ".//staff-type[.!='regular']|.//measure-style/slash|measure[@non-controlling='yes']"
)


def compare_midi(root, sounds):
    """Return the faults by kind, and how many notes were judged.

    A note is ``missing`` unless a sound starts within a 32nd of it and within half a cent. In a
    score that swings, it may be a 16th away. A sound is ``stuck`` if it never ends, and ``rebent``
    if its bend changes while it is held.
    """
    pitched = defaultdict(list)
    for sound in sounds:
        if sound.channel != _DRUM_CHANNEL:
            pitched[round(sound.pitch)].append(sound)
    leeway = 0.26 if _swings(root) else 0.125
    faults, attacks = defaultdict(list), list(_plain_attacks(root))
    for note, onset in attacks:
        key = round(note.sounding)
        if not any(
            abs(sound.onset - onset) <= leeway and abs(sound.pitch - note.sounding) <= 0.005
            for near in (key - 1, key, key + 1)
            for sound in pitched[near]
        ):
            faults["missing"].append(f"{note.where}: {note.sounding} at beat {onset}")
    for sound in sounds:
        if sound.end is None or sound.rebent:
            faults["stuck" if sound.end is None else "rebent"].append(str(sound))
    return dict(faults), len(attacks)


def _plain_attacks(root):
    """Yield (note, onset in quarter notes) for each note that must sound as it is drawn.

    Left out are graces, cues, ornaments, harmonics and tablature, parts with an ossia or a slash
    region, and all that follows a measure with nothing in it.
    """
    notes, _, lengths = read(root)
    starts, total = {}, Fraction(0)
    for index in sorted(lengths):
        starts[index], total = total, total + lengths[index]
    decorated = {(n.where, n.onset) for n in notes if n.element.xpath("grace|.//tremolo")}
    irregular = {part for part in root.findall("part") if part.xpath(_IRREGULAR_PART)}
    first_empty = min((index for index in lengths if not lengths[index]), default=len(lengths))
    for note in notes:
        if not (
            note.sounding is None
            or (note.where, note.onset) in decorated
            or note.element.xpath(_NOT_PLAYED_AS_DRAWN)
            or note.measure > first_empty
            or note.element.getparent().getparent() in irregular
        ):
            yield note, float(starts[note.measure] + note.onset)


def _swings(root):
    text = " ".join(words.text or "" for words in root.iter("words")).lower()
    return root.find(".//swing") is not None or "swing" in text or "shuffle" in text
