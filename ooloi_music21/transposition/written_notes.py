"""The notes that an adapter gives to the ``NoteMover``, and gets back transposed."""

from ..notation.staff_settings import StaffChange
from ..notation.tones import Tone


class Neighbour:
    """A pitch given by its steps from a note: an ornament's other note, or a bass figure."""

    def __init__(self, steps: int, sign: str | None, figure: bool = False, raised: int = 0) -> None:
        self.steps = steps
        self.sign = self.new_sign = sign
        self.figure = figure  # a figure follows the signature, and ignores the bar's accidentals
        self.raised = raised  # semitones above the signature, for a slashed figure


class WrittenNote:
    """One pitched note. The adapter sets ``tone``, and whatever differs from the defaults."""

    tone: Tone
    # The mover fills these in, and ``new_sign``.
    change: StaffChange
    middles: tuple[int, int] | None  # the old and the new clef's middle line, if they show pitch
    new_tone: Tone
    needed_sign: str | None  # the sign that gives the new tone, whether it is printed or not

    def __init__(self) -> None:
        self.staff = 1
        self.onset = 0  # rises through the measure, and is equal for notes struck together
        self.sign: str | None = None  # the printed accidental
        self.new_sign: str | None = None
        self.editorial = False  # the sign is marked as a courtesy or an editor's
        self.tied = False  # to the note before
        self.chord = False  # in a chord with the note before
        self.grace = self.hidden = self.slash = False
        self.neighbours: tuple[Neighbour, ...] = ()
        self.stem: str | None = None
        self.beam: str | None = None  # begin, continue or end
        self.ottava = 0  # how many steps from its pitch an 8va line draws the note

    def is_cue(self) -> bool:
        return False
