"""Playing a score: from its notes and marks to sounds."""

from collections.abc import Callable, Iterator, Sequence
from operator import itemgetter

from ..errors import OoloiError, warn
from ..midi import events as messages
from ..midi.performance import Control, Event, Patch, Performance, Sound, Track
from ..midi.writing.cent_modes import HIGHEST, LOWEST
from ..notation.tones import Tone, split
from .bar_order import Route, TimedChange
from .conductor_track import Pace, conductor_of, tempos_of
from .dynamics import Curve, Curves
from .graces import place_graces, spread_arpeggios
from .limits import MAX_NOTES, MAX_QUARTERS, MAX_STROKES, too_long
from .midi_programs import TIMPANI
from .model import PLAIN, QUARTER, Kind, Part, Score, Ticks, Tremolo
from .ornament_rhythm import TRILLS, Figure, ornamented, repeated, shape_of
from .played_notes import PlayedNote, drop_doubled_tablature, join_ties, unroll
from .repeat_signs import cut_at_barlines
from .sounding_pitch import Sounding

# A sounding tone's cents above MIDI key 0, or None where the tuning has no place for it.
Tuner = Callable[[Tone], float | None]

_SHORTEST = QUARTER // 32  # for a note that the score gives no length
_ROLL = Tremolo("single", 0, False)
_new = tuple.__new__  # makes a named tuple in a third of the time


def equal_tempered(tone: Tone) -> float:
    return float(tone.cents)


def perform(
    score: Score, *, repeats: bool = True, tuner: Tuner = equal_tempered, apart: bool = False
) -> Performance:
    """Play a score. With ``apart`` each part is to be heard alone."""
    score = cut_at_barlines(score) if repeats else score
    route = Route(score, repeats)
    tempos = tempos_of(score, route)
    pace = Pace(tempos)
    parts = drop_doubled_tablature([unroll(part, route) for part in score.parts], not apart)
    sounds: list[Sound] = []
    voices: list[Patch] = []
    tracks: list[Track] = []
    keys: dict[float, int] = {}
    for part, notes in zip(score.parts, parts, strict=True):
        cues = route.cues(c for c in part.changes if Kind.HAIRPIN_END <= c.kind <= Kind.LYRIC)
        place_graces(notes, pace)
        notes = join_ties(notes)
        spread_arpeggios(notes, pace)
        player = _Player(score, part, len(tracks), tuner, pace, sounds, len(voices))
        player.play(notes, Curves(cues))
        keys = player.keys | keys
        pedals = _pedals(cues, route.end, pace)
        voices += [v if v.drums else v._replace(controls=pedals) for v in player.voices]
        tracks.append(Track(part.name, _lyrics(cues)))
    conductor, end = conductor_of(score, route, tempos), round(route.end)
    return Performance(score.location, QUARTER, conductor, tracks, voices, sounds, end, keys)


class _Player:
    """Plays one part, adding to the sounds of all."""

    def __init__(
        self,
        score: Score,
        part: Part,
        track: int,
        tuner: Tuner,
        pace: Pace,
        sounds: list[Sound],
        first_voice: int,
    ) -> None:
        self._score = score
        self._part = part
        self._track = track
        self._tuner = tuner
        self._pace = pace
        self._sounds = sounds
        self._first_voice = first_voice
        self._known: dict[Sounding, tuple[list[float], int]] = {}
        self._warned = False
        self.voices: dict[Patch, int] = {}
        self.keys: dict[float, int] = {}

    def play(self, notes: Sequence[PlayedNote], curves: Curves) -> None:
        track, known, add = self._track, self._known, self._sounds.append
        pairs = _pairs(notes)
        for note in notes:
            pitches, voice = known.get(note.sounding) or self._learn(note)
            start, end, marks = note.start, note.end, note.marks
            curve = curves[note.staff]
            velocity = curve.attack(note.beat)
            if marks is not PLAIN:
                last = note.last or note
                if last.marks.articulations:
                    held = shape_of(last.marks.articulations)[0]
                    end -= (end - last.start) * (100 - held) // 100 * (not marks.tremolo)
                if marks.velocity or marks.articulations:
                    velocity = (marks.velocity or velocity) + shape_of(marks.articulations)[1]
                    velocity = min(max(velocity, 1), 127)
            if type(start) is not int or type(end) is not int:
                start, end = round(start), round(end)
            if end <= start:
                end = start + _SHORTEST
            elif end > MAX_QUARTERS * QUARTER:
                raise too_long(self._place(note))
            elif (marks.ornament or marks.tremolo) and end - start >= _SHORTEST:
                figure = self._figure(note, start, end, pairs)
                self._play_figure(note, figure, velocity, curve)
                continue
            for cents in pitches:
                add(_new(Sound, (start, track, end, cents, velocity, voice)))

    def _figure(self, note: PlayedNote, start: int, end: int, pairs: set[Ticks]) -> Figure:
        ornament, tremolo, sounding = note.marks.ornament, note.marks.tremolo, note.sounding
        if tremolo:
            middle = note.end if tremolo.role == "start" else note.beat
            if middle not in pairs or (tremolo.role == "stop" and end - 2 * start > 1):
                tremolo = tremolo._replace(role="single")
            return repeated(start, end, tremolo, self._pace)
        assert ornament is not None
        # A trill on a drum is a roll.
        if ornament.name in TRILLS and (not sounding.tone or sounding.voice.program == TIMPANI):
            return repeated(start, end, _ROLL, self._pace)
        return ornamented(start, end, ornament, self._pace)

    def _play_figure(self, note: PlayedNote, figure: Figure, attack: int, curve: Curve) -> None:
        """Only the first stroke is accented; the rest follow the part's dynamics."""
        if figure.size > min(MAX_STROKES, MAX_NOTES - len(self._sounds)):
            raise OoloiError(
                f"{self._place(note)}: with its trills and tremolos, the music is past the limit "
                f"of {MAX_NOTES:,} notes, or {MAX_STROKES:,} in one. Check this note's length."
            )
        main, voice = self._known[note.sounding]
        pitches, track, add = {0: main}, self._track, self._sounds.append
        for start, end, neighbour in figure.strokes:
            if neighbour not in pitches:
                tone = note.sounding.tone and note.neighbours[neighbour]
                pitches[neighbour] = self._pitches(tone, note) if tone else main
            velocity, attack = attack or note.marks.velocity or curve.level(start), 0
            for cents in pitches[neighbour]:
                add(_new(Sound, (start, track, end, cents, velocity, voice)))

    def _learn(self, note: PlayedNote) -> tuple[list[float], int]:
        sounding = note.sounding
        voice = self.voices.setdefault(sounding.voice, self._first_voice + len(self.voices))
        pitches = self._pitches(sounding.tone, note) if sounding.tone else [float(sounding.height)]
        self._known[sounding] = pitches, voice
        return pitches, voice

    def _pitches(self, main: Tone, note: PlayedNote) -> list[float]:
        found = []
        for tone in doubled(main, note.sounding.doubling):
            cents = self._tuner(tone)
            if cents is None:
                if not self._warned:
                    warn(
                        f"{self._place(note)}: the keyboard mapping leaves out {tone.name}, so it "
                        "is silent, like every unmapped note. Map its key to hear it."
                    )
                self._warned = True
            elif LOWEST <= cents <= HIGHEST:
                found.append(cents)
                if own := split(tone.alter)[1]:
                    self.keys.setdefault(cents, int((tone.cents - own) // 100))
            else:
                raise OoloiError(
                    f"{self._place(note)}: {tone.name} sounds at key {cents / 100:g}, outside "
                    "MIDI's 0 to 127. Move it by an octave, or check the part's transposition."
                )
        return found

    def _place(self, note: PlayedNote) -> str:
        return f"{self._part.location}, measure {self._score.numbers[note.bar]}"


def _pairs(notes: Sequence[PlayedNote]) -> set[Ticks]:
    """Return where the halves of two-note tremolos meet."""
    halves = [(note, tremolo.role) for note in notes if (tremolo := note.marks.tremolo)]
    firsts = {note.end for note, role in halves if role == "start"}
    return firsts & {note.beat for note, role in halves if role == "stop"}


def doubled(tone: Tone, octaves: int) -> list[Tone]:
    return [tone, Tone(tone.diatonic_step + 7 * octaves, tone.alter)] if octaves else [tone]


def _pedal_moves(cues: Sequence[TimedChange], end: Ticks) -> Iterator[Control]:
    down: dict[int, int] = {}
    saved = {}
    for tick, (_, _, kind, value, _, _), _ in cues:
        if kind is Kind.SAVE:
            saved[value] = dict(down)
        elif kind is Kind.RESTORE:
            moves = dict.fromkeys(down, 0) | saved[value]
            yield from (Control(round(tick), n, v) for n, v in moves.items() if down[n] != v)
            down = moves
        elif kind is Kind.PEDAL:
            down[value[0]] = value[1]
            yield Control(round(tick), *value)
    yield from (Control(round(end), number, 0) for number in down)


def _pedals(cues: Sequence[TimedChange], end: Ticks, pace: Pace) -> tuple[Control, ...]:
    """A pedal that is changed goes down again just after the beat, as a pianist's does."""
    if not any(cue.change.kind is Kind.PEDAL for cue in cues):
        return ()
    moves: dict[int, list[Control]] = {}
    for tick, number, value in _pedal_moves(cues, end):
        made = moves.setdefault(number, [])
        while made and made[-1].value and made[-1].tick >= tick:
            made.pop()  # overtaken before it could act
        old = made[-1].value if made else 0
        if value and value == old:
            made.append(Control(tick, number, 0))
        if value and made and made[-1].tick == tick:
            made.append(Control(tick + pace.quick(tick) // 2, number, value))
        elif value or old:
            made.append(Control(tick, number, value))
    return tuple(sorted((move for made in moves.values() for move in made), key=itemgetter(0)))


def _lyrics(cues: Sequence[TimedChange]) -> list[Event]:
    """Each time through sings its own verse, or the first where a bar has no such verse."""
    sung = [cue for cue in cues if cue.change.kind is Kind.LYRIC]
    verses: dict[int, set[int]] = {}
    for _, change, _ in sung:
        verses.setdefault(change.bar, set()).add(change.value[0])
    events = (
        (round(tick), messages.text(messages.LYRIC, text))
        for tick, (bar, _, _, (verse, text), _, _), turn in sung
        if verse == (turn if turn in verses[bar] else min(verses[bar]))
    )
    return list(dict.fromkeys(events))
