"""Read the pitches on a printed page as a player does."""

from collections import Counter, defaultdict

from .page_ink import ACCIDENTALS, read_systems

_G4, _C4, _F3 = 32, 28, 24  # in letter steps above C0
_CLEFS = {
    "E050": _G4, "E07A": _G4, "E051": _G4 - 14, "E052": _G4 - 7, "E053": _G4 + 7, "E054": _G4 + 14,
    "E055": _G4 - 7,
    "E05C": _C4, "E07B": _C4, "E05D": _C4 - 7,
    "E062": _F3, "E07C": _F3, "E063": _F3 - 14, "E064": _F3 - 7, "E065": _F3 + 7, "E066": _F3 + 14,
}  # fmt: skip


def read_page(path):
    """Return the bars. Each has a Counter of (letter steps above C0, alter) for each staff."""
    drawn, bars = [], []
    for system in read_systems(path):
        readers = defaultdict(_StaffReader)  # each line must give its clef and key again
        for staves in system:
            drawn.append(staves)
            bars.append([readers[index].read_bar(staff) for index, staff in enumerate(staves)])
    _fill_repeated_bars(drawn, bars)
    return bars


class _StaffReader:
    def __init__(self):
        self.clef, self.key = None, {}

    def read_bar(self, staff):
        marks = [(clef.x, "clef", clef) for clef in staff.clefs]
        marks += [(signs[0].x, "key", signs) for signs in staff.keys]
        marks += [(head.x, "note", head) for head in staff.noteheads]
        pitches, accidentals = Counter(), {}
        for _, kind, mark in sorted(marks, key=lambda mark: mark[0]):
            if kind == "clef":
                self.clef = mark
            elif self.clef is None or self.clef.code not in _CLEFS:
                continue
            elif kind == "key":
                self.key = {
                    self._letter(sign, staff) % 7: ACCIDENTALS.get(sign.code, 0) for sign in mark
                }
                accidentals = {}
            else:
                letter = self._letter(mark, staff)
                if mark.alter is not None:
                    accidentals[letter] = mark.alter
                alter = accidentals.get(letter, self.key.get(letter % 7, 0))
                pitches[letter + 7 * _octave_shift(mark, staff), alter] += 1
        return pitches

    def _letter(self, mark, staff):
        return _CLEFS[self.clef.code] + round(2 * (self.clef.y - mark.y) / staff.space)


def _octave_shift(head, staff):
    """Return the octaves of the 8va or 8vb line that spans a notehead, or else 0."""
    for line in reversed(staff.octave_lines):
        if any(line.start <= x <= line.end - staff.space for x in head.chord_xs):
            return line.octaves
    return 0


def _fill_repeated_bars(drawn, bars):
    """Put the notes of earlier bars into the empty bars at a one-, two- or four-bar repeat sign."""
    for number, staves in enumerate(drawn):
        for index, staff in enumerate(staves):
            length = staff.repeats
            for bar in range(max(number - length + 1, length), min(number + length, len(bars))):
                if len(bars[bar]) == len(bars[bar - length]) == len(staves):
                    bars[bar][index] = bars[bar][index] or bars[bar - length][index]
