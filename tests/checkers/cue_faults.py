"""Check a part's cues against the notes that sound in its score.

A cue's label must be the name or abbreviation of a part. Each of its notes must start when that
part starts a note, at the same sounding pitch, moved by the octaves that the label states.
"""

import re
from collections import defaultdict

from .score_reader import _timeline, read

_OCTAVES = {None: [0], "8va": [1], "8vb": [-1], "15ma": [2], "15mb": [-2]}
_OCTAVES |= {"higher": [3, 4, 5, 6], "lower": [-3, -4, -5, -6]}
_LABEL = re.compile(r"(.*?)(?: \(sounds (\w+)\))?")
_PLAYED = "note[pitch or unpitched][not(cue)]"


class Sounds:
    """What a score's parts play: by each name, the MIDI keys that start at each (bar, onset)."""

    def __init__(self, root):
        keys = {note.element: note.sounding for note in read(root)[0]}
        self.by_name = defaultdict(lambda: defaultdict(set))
        self.bars = set()  # in which anyone plays
        for part in root.iterfind("part"):
            entry = root.find(f"part-list/score-part[@id='{part.get('id')}']")
            names = {
                " ".join(entry.findtext(tag, "").split())
                for tag in ("part-name", "part-abbreviation")
            }
            for bar, onset, note in timed_notes(part):
                if note.find("rest") is None and note.find("cue") is None:
                    self.bars.add(bar)
                    harmonic = note.xpath("notations/technical/harmonic | notehead[. = 'diamond']")
                    for name in names:
                        self.by_name[name][bar, onset].add(None if harmonic else keys.get(note))


def timed_notes(part):
    """Yield the bar, the onset and the element of each note and rest."""
    divisions = 1
    for bar, measure in enumerate(part.iterfind("measure")):
        events, _, divisions = _timeline(measure, divisions)
        yield from ((bar, onset, each) for onset, each in events if each.tag == "note")


def cue_notes(root):
    """Return the label, bar, onset and element of each note in the cues that were added."""
    found, label = [], None
    for bar, onset, note in timed_notes(root.find("part")):
        if (
            note.find("cue") is not None
            and note.get("dynamics") == "0"
            and note.find("rest") is None
        ):
            before = note.getprevious()
            if before.tag == "direction":
                label = before.findtext("direction-type/words")
            found.append((label, bar, onset, note))
    return found


def wrong_cues(sounds, root):
    """Return a message for each cue note that is not heard, is misread, or is in the way."""
    written = {note.element: note for note in read(root)[0]}
    entries, faults = {}, []
    for bar, onset, note in timed_notes(root.find("part")):
        if note.find("rest") is None and note.find("cue") is None:
            entries.setdefault(bar, onset)
    cued = cue_notes(root)
    for label, bar, onset, note in cued:
        name, remark = _LABEL.fullmatch(label or "").groups()
        heard, key = sounds.by_name[name][bar, onset], getattr(written.get(note), "sounding", None)
        keys = {key + 12 * octaves for octaves in _OCTAVES[remark]} if key is not None else heard
        if not (keys & heard or None in heard):
            faults.append(f"bar {bar + 1}: {label} has {heard or 'nothing'} at {onset}, not {keys}")
        if onset >= entries.get(bar, onset + 1):
            faults.append(f"bar {bar + 1}: the cue goes on after the entry")
    bars = {bar for _, bar, _, _ in cued}
    misread = (note for note in written.values() if note.misread and note.measure in bars)
    return faults + [f"{note.where}: an accidental is missing" for note in misread]


def entries(sounds, root, least=12):
    """Return, by the bar of each entry after a long rest, how many bars of cue lead up to it.

    They are counted among the last four in which anyone plays before the entry.
    """
    part, found, silent = root.find("part"), {}, 0
    measures = part.findall("measure")
    for bar, measure in enumerate(measures):
        if not measure.xpath(_PLAYED):
            silent += 1
            continue
        if silent >= least:
            heard = [each for each in range(bar - silent, bar) if each in sounds.bars]
            cued = (measures[each].xpath("note[cue][not(rest)]") for each in (*heard[-4:], bar))
            found[bar + 1] = sum(map(bool, cued))
        silent = 0
    return found
