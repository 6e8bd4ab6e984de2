"""Read a printed page as a player does, and compare it with the score that it was printed from.

    python -m tests.checkers.sightread SCORE PAGE.svg

Only what is drawn counts: staff lines, clefs, key signatures, accidentals, 8va lines, bar-repeat
signs and where each notehead sits. A note is misread if its bar and staff have no notehead with
its letter, octave and alteration. The alteration is not checked for a note that is tied over, or
whose signs in the score do not give it. Rhythm, drums, tablature and notes under the clef "none"
are not read.

The exit status is 1 if a note is misread or cannot be found, or if there are no notes to read.
"""

import sys
from collections import Counter
from difflib import SequenceMatcher
from typing import NamedTuple

from .page_reader import read_page
from .score_reader import LETTERS, load, read


class Reading(NamedTuple):
    misread: list  # a message for each note
    read: int  # how many notes were compared with the page
    unpaired: list  # the notes whose bar or staff was not found on the page


def misread(root, page):
    """Return the faults and how many notes were read. Unpaired notes count as one more fault."""
    faults, count, unpaired = sight_read(root, page)
    if unpaired:
        first = unpaired[0].where
        faults.append(f"{len(unpaired)} notes could not be paired with the page, from {first}")
    return faults, count


def sight_read(root, page):
    """Compare a score's root element with an SVG file, bar by bar and staff by staff."""
    faults, count, unpaired = [], 0, []
    for bar, page_bar in _pair(_score_bars(root), read_page(page), _bar_outline):
        for notes, pitches in _pair(bar, page_bar or [], _staff_outline):
            if pitches is None:
                unpaired += notes
            else:
                count += len(notes)
                faults += [_describe(note) for note in _not_on_staff(notes, pitches)]
    return Reading(faults, count, unpaired)


def _score_bars(root):
    """Return the bars. Each has a list of the notes to read for each staff, from the top."""
    listed = {entry.get("id"): n for n, entry in enumerate(root.iter("score-part"))}
    parts = sorted(root.findall("part"), key=lambda part: listed.get(part.get("id"), len(listed)))
    top_staff, staves = {}, 0
    for part in parts:
        top_staff[part] = staves
        numbers = part.xpath("measure/attributes/staves/text() | measure/note/staff/text()")
        staves += max(map(int, numbers), default=1)
    notes, _, lengths = read(root)
    bars = [[[] for _ in range(staves)] for _ in lengths]
    for note in notes:
        headless = note.element.xpath("@print-object='no' or notehead='none'")
        if not (headless or note.drum or note.clef in ("TAB", "none")):
            part = note.element.getparent().getparent()
            bars[note.measure][top_staff[part] + int(note.staff) - 1].append(note)
    return bars


def _pair(in_score, on_page, outline):
    """Yield each bar or staff of the score with the page's, or with None if the page lacks it.

    Where the page has more or fewer, as when it hides empty staves, they are paired by their notes.
    """
    if len(in_score) == len(on_page):
        yield from zip(in_score, on_page, strict=True)
        return
    in_score, on_page = ([each for each in side if outline(each)] for side in (in_score, on_page))
    outlines = ([outline(each) for each in side] for side in (in_score, on_page))
    matcher = SequenceMatcher(None, *outlines, autojunk=False)
    for _, start, end, page_start, page_end in matcher.get_opcodes():
        same_number = end - start == page_end - page_start
        for offset, each in enumerate(in_score[start:end]):
            yield each, on_page[page_start + offset] if same_number else None


def _staff_outline(staff):
    """Return the letters on a staff of the score or of the page."""
    if isinstance(staff, Counter):
        return frozenset(letter for letter, _ in staff)
    return frozenset(note.letter for note in staff)


def _bar_outline(bar):
    return tuple(_staff_outline(staff) for staff in bar if staff)


def _not_on_staff(notes, pitches):
    """Yield the notes that no notehead shows. Each notehead serves one note."""
    left = Counter(pitches)
    for note in sorted(notes, key=_any_alteration_will_do):
        alters = [note.alter]
        if _any_alteration_will_do(note):
            alters += [alter for letter, alter in left if letter == note.letter]
        found = [alter for alter in alters if left[note.letter, alter] > 0]
        if found:
            left[note.letter, found[0]] -= 1
        else:
            yield note


def _any_alteration_will_do(note):
    return note.shown != note.alter or note.element.find("tie[@type='stop']") is not None


def _describe(note):
    name = f"{LETTERS[note.letter % 7]}{note.letter // 7}"
    return f"{note.where} staff {note.staff}: {name} with alter {note.alter:g}"


def main(*arguments):
    if len(arguments) != 2:
        return __doc__
    faults, count, unpaired = sight_read(load(arguments[0]), arguments[1])
    print(*faults[:5], f"{len(faults)} of {count} notes misread", sep="\n")
    if unpaired:
        print(f"{len(unpaired)} more could not be paired with the page, from {unpaired[0].where}")
    return 1 if faults or unpaired or not count else 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
