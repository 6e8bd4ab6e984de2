"""A score as plain values: what the adapters read, and all that a performance depends on."""

from collections.abc import Sequence
from enum import IntEnum, auto
from fractions import Fraction
from typing import Any, NamedTuple

from ..notation.tones import Alter, Tone

# Divisible by 2 to 10, so nearly every duration is an int. The rest stay exact as Fractions.
QUARTER = 10080
Ticks = int | Fraction

BAR_END = 1 << 60  # the onset of a right barline, however long the other parts make the bar


def ticks(quarters: int | float | Fraction) -> Ticks:
    exact = Fraction(quarters) * QUARTER
    return exact.numerator if exact.denominator == 1 else exact


class Grace(NamedTuple):
    order: int  # in its bar; the notes of a grace chord share one
    value: Ticks  # as drawn, or 0 where unknown
    slash: bool
    from_previous: float | None = None  # the share of that note's time, where the score says
    from_following: float | None = None


class Ornament(NamedTuple):
    name: str  # as MusicXML has it
    signs: tuple[tuple[Alter, str | None], ...] = ()  # its accidentals, and where each is drawn
    long: bool = False
    start: int = 0  # the neighbour on which a trill starts
    step: int | None = None  # the cents to a trill's neighbour, where the score says


class Tremolo(NamedTuple):
    role: str  # "single", or "start" or "stop" for the two notes that alternate
    stroke: Ticks  # 0 where it is as fast as possible
    measured: bool


class Manner(NamedTuple):
    """What a note says about the instrument that plays it."""

    player: str | None = None
    pizzicato: bool = False
    unpitched: bool = False  # then its tone is only where it is drawn
    notehead: str = "normal"


class NoteMarks:
    """What is attached to a note. An adapter sets what it finds; nothing changes it later."""

    tied_on = False  # to the next note
    tied_back = False
    articulations: frozenset[str] = frozenset()  # by their MusicXML names
    grace: Grace | None = None
    ornament: Ornament | None = None
    tremolo: Tremolo | None = None
    arpeggio = 0  # 1 upwards, -1 downwards
    trill_starts = False  # a wavy line, which carries the trill over the following notes
    trill_stops = False
    velocity: int | None = None
    manner: Manner | None = None
    turns: frozenset[int] | None = None  # the only times through on which it is played
    tie_turns: frozenset[int] | None = None

    def replace(self, **changes: object) -> "NoteMarks":
        marks = NoteMarks()
        vars(marks).update(vars(self), **changes)
        return marks


PLAIN = NoteMarks()


class Note(NamedTuple):
    onset: Ticks  # in its bar
    length: Ticks
    tone: Tone  # as written
    staff: int
    line: int  # tells apart the voices of one bar
    marks: NoteMarks


class Player(NamedTuple):
    """An instrument of a part, in MIDI's own numbers. None is whatever the score leaves open."""

    id: str = ""
    name: str | None = None
    sound: str | None = None
    program: int | None = None
    bank: int | None = None
    drum_key: int | None = None
    drums: bool | None = None
    volume: int | None = None
    pan: int | None = None


class Kind(IntEnum):
    """What a change changes, with its value. Those of one moment act in this order."""

    SIMILE = auto()  # how many bars back a bar-repeat sign points, or 0 where such signs end
    METRE = auto()  # (beats, beat type), or None for no metre
    KEY = auto()  # Key
    TRANSPOSITION = auto()  # (Interval from written to sounding, octaves to a doubling or 0)
    CLEF = auto()  # its sign
    PLAYER = auto()  # Player: the one who plays from here, with whatever is new about it
    MIX = auto()  # Player: a new volume or pan, for all players if it has no id
    PIZZICATO = auto()  # bool
    HAIRPIN_END = auto()  # its number
    DYNAMIC = auto()  # Dynamic
    HAIRPIN = auto()  # (1 or -1, its number), with None for a word such as "cresc."
    PEDAL = auto()  # (controller, value)
    LYRIC = auto()  # (verse, syllable)
    MARKER = auto()  # its text
    FERMATA = auto()  # the ticks of its note or rest
    TEMPO_RATIO = auto()  # of the new tempo to the old
    METRONOME = auto()  # quarters a minute, as printed
    TEMPO = auto()  # quarters a minute, as the score's own playback has it
    REPEAT_START = auto()
    REPEAT_END = auto()  # (times or None, whether it is also taken after a jump)
    ENDING_START = auto()  # its numbers
    ENDING_END = auto()
    SEGNO = auto()  # its name, or ""
    CODA = auto()  # its name, or "" for a bare sign, which may mean "to coda"
    TO_CODA = auto()  # the coda's name, or ""
    FINE = auto()
    JUMP = auto()  # Jump
    TRIO = auto()  # the heading, before which a minuet ends
    TIMES = auto()  # how often a repeat is played, where only words say
    SAVE = auto()  # a bar: the first arrival where the music will come back to
    RESTORE = auto()  # that bar: the return


class Change(NamedTuple):
    bar: int
    onset: Ticks
    kind: Kind
    value: Any = None
    staff: int | None = None  # None is every staff
    turns: frozenset[int] | None = None  # the only times through on which it acts


class Part(NamedTuple):
    name: str
    location: str  # opens a message
    players: Sequence[Player]
    bars: Sequence[Sequence[Note]]  # may stop short of the score's last bar
    changes: Sequence[Change]


class Score(NamedTuple):
    location: str
    title: str
    lengths: Sequence[Ticks]  # of each bar
    numbers: Sequence[str]  # of each bar, as printed
    parts: Sequence[Part]


def share_marks(chord: list[Note]) -> list[Note]:
    """Give a chord's notes the articulations and the tremolo that any of them carries."""
    shared = {
        name: value
        for note in chord
        for name, value in vars(note.marks).items()
        if value and name in ("articulations", "tremolo")
    }
    if not shared:
        return chord
    return [Note(*note[:5], note.marks.replace(**shared | vars(note.marks))) for note in chord]
