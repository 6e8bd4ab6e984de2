"""Compare a score before and after its pitch was changed."""

import copy
import re
from collections import defaultdict
from itertools import zip_longest

from lxml import etree

from .score_reader import read
from .validity import is_valid, schema

_ELEMENTS_THAT_MAY_CHANGE = (
    "pitch", "accidental", "key", "transpose", "for-part", "concert-score", "root", "bass",
    "numeral-fifths", "stem", "accidental-mark", "fret", "string", "frame", "harp-pedals",
    "prefix", "suffix", "clef", "notehead-text", "encoding",
)  # fmt: skip
_ATTRIBUTES_THAT_MAY_CHANGE = re.compile(
    r"(default|relative)-y|bezier-.*|placement|orientation|version|text"
)


def compare(before, after, steps=None, semitones=0):
    """Return the faults by kind. With ``steps=None`` the spelling is not compared.

    The kinds are ``notes`` (one was lost or added), ``sound``, ``spelling``, ``page`` (the printed
    signs give another pitch), ``chords``, ``kept`` (something else changed) and ``schema``.
    """
    (old_notes, old_chords, _), (new_notes, new_chords, _) = read(before), read(after)
    # Past six accidentals a key may be respelt, and its notes with it.
    if steps is not None and any(
        abs(int(fifths.text) + 7 * semitones - 12 * steps) > 6 for fifths in before.iter("fifths")
    ):
        steps = None
    faults = defaultdict(list)
    for kind, message in (
        *_note_faults(old_notes, new_notes, steps, semitones),
        *_chord_faults(old_chords, new_chords, semitones),
    ):
        faults[kind].append(message)
    for old, new in zip_longest(_all_but_pitch(before), _all_but_pitch(after)):
        if old != new:
            faults["kept"].append(f"something other than pitch changed: {old} became {new}")
            break
    if is_valid(before) and not is_valid(after):
        faults["schema"].append(str(schema().error_log.last_error))
    return dict(faults)


def _note_faults(old_notes, new_notes, steps, semitones):
    if len(old_notes) != len(new_notes):
        yield "notes", f"{len(old_notes)} notes became {len(new_notes)}"
        return
    for old, new in zip(old_notes, new_notes, strict=True):
        pitched = None not in (old.sounding, new.sounding)
        keeps_spelling = steps is not None and not old.drum and abs(old.alter) <= 1
        if pitched and abs(new.sounding - old.sounding - semitones) > 1e-4:
            yield "sound", f"{old.where}: {old.sounding} became {new.sounding}"
        elif keeps_spelling and new.letter != old.letter + steps:
            yield "spelling", f"{old.where}: moved {new.letter - old.letter} letters"
        if new.misread and not old.misread:
            yield "page", f"{new.where}: the printed signs give another pitch"


def _chord_faults(old_tones, new_tones, semitones):
    if len(old_tones) != len(new_tones):
        yield "chords", f"{len(old_tones)} chord tones became {len(new_tones)}"
        return
    for (where, old), (_, new) in zip(old_tones, new_tones, strict=True):
        if (new - old - semitones) % 12:
            yield "chords", f"{where}: chord symbol moved {(new - old) % 12}"


def _all_but_pitch(root):
    """List everything that a change of pitch must leave alone, as (tag, text, attributes)."""
    root = copy.deepcopy(root)
    etree.strip_elements(root, *_ELEMENTS_THAT_MAY_CHANGE, with_tail=False)
    for rest in root.iter("rest"):
        rest[:] = []
    for container in ("technical", "notations", "attributes", "defaults", "identification"):
        for element in list(root.iter(container)):
            if len(element) == 0:
                element.getparent().remove(element)
    return [
        (
            node.tag if isinstance(node.tag, str) else "comment",
            (node.text or "").strip(),
            sorted(
                item for item in node.items() if not _ATTRIBUTES_THAT_MAY_CHANGE.fullmatch(item[0])
            ),
        )
        for node in root.iter()
    ]
