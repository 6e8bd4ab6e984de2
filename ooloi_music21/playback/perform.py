"""Playing a score: turning its notes and marks into timed sounds."""

from collections.abc import Callable, Sequence
from functools import cache, partial
from itertools import islice

from ..errors import OoloiError, warn
from ..midi.performance import Patch, Performance, TimedNote, Track
from ..midi.writing.cent_modes import HIGHEST, LOWEST
from ..notation.bends import pre_bend
from ..notation.tones import Tone, split
from .bar_order import BarOrder
from .conductor_track import conductor_track
from .dynamics import VelocityCurve, articulation_effect, on_both_sides, valid_velocity
from .glides import glide_of
from .graces import spread_arpeggios, time_graces
from .limits import MAX_NOTES, MAX_QUARTERS, MAX_STROKES, too_long
from .lyrics import lyric_events
from .midi_programs import TIMPANI
from .model import NO_MARKS, QUARTER, Kind, Score, Ticks, Tremolo
from .note_ends import end_before_pauses, let_ring, pauses_of
from .ornament_rhythm import TRILLS, Strokes, ornament_strokes, tremolo_strokes
from .pedals import pedal_controls
from .played_notes import PlayedNote, join_ties, played_notes
from .repeated_marks import repeat_marks
from .sounding_pitch import SoundingPitch
from .tempo import TempoMap

# Gives a sounding tone's cents above MIDI key 0, or None if the tuning leaves it out.
Tuner = Callable[[Tone], float | None]

_SHORTEST = QUARTER // 32  # the length of a note that has none in the score
_new = tuple.__new__  # makes a named tuple in a third of the time


def equal_tempered(tone: Tone) -> float:
    return float(tone.cents)


def perform(
    score: Score, *, repeats: bool = True, tuner: Tuner = equal_tempered, apart: bool = False
) -> Performance:
    """Play a score. Set ``apart`` if each part will be heard alone."""
    order = BarOrder(repeat_marks(score), repeats)
    performer = _Performer(order, tuner)
    for notes in played_notes(order, parts_together=not apart):
        performer.add_track(notes)
    return performer.performance()


class _Performer:
    """Builds a performance, one part after another."""

    def __init__(self, order: BarOrder, tuner: Tuner) -> None:
        self._order = order
        self._tuner = tuner
        self._tempos = TempoMap(order)
        self._pauses = pauses_of(order)
        self._tracks: list[Track] = []
        self._patches: list[Patch] = []
        self._sounds: list[TimedNote] = []
        self._written_keys: dict[float, int] = {}  # the MIDI key of each bent pitch, by its cents
        self._warned_tracks: set[int] = set()

    def performance(self) -> Performance:
        order, conductor = self._order, conductor_track(self._order, self._tempos)
        played = (self._tracks, self._patches, self._sounds, round(order.end), self._written_keys)
        return Performance(order.score.location, QUARTER, conductor, *played)

    def add_track(self, notes: list[PlayedNote]) -> None:
        """Play the next part."""
        order, track = self._order, len(self._tracks)
        part = order.score.parts[track]
        time_graces(notes, self._tempos)
        notes = join_ties(notes)
        spread_arpeggios(notes, self._tempos)
        end_before_pauses(notes, self._pauses)
        let_ring(notes, order.end)
        marks = order.timed(part.find(Kind.DYNAMIC, Kind.HAIRPIN, Kind.HAIRPIN_END), restoring=True)
        if on_both_sides(marks):
            _mark_lower_voices(notes)
        patches = self._play(notes, track, cache(partial(VelocityCurve, marks)))
        pedals = pedal_controls(part, order, self._tempos)
        self._patches += [p if p.drums else p._replace(controls=pedals) for p in patches]
        self._tracks.append(Track(part.name, lyric_events(part, order)))

    def _play(
        self, notes: Sequence[PlayedNote], track: int, curve_of: Callable[..., VelocityCurve]
    ) -> list[Patch]:
        """Add the sounds of a part's notes, and return the patches that they use."""
        patches: dict[Patch, int] = {}
        tuned: dict[SoundingPitch, tuple[list[float], int]] = {}  # its cents and patch number
        pairs, add = _tremolo_pairs(notes), self._sounds.append
        for note in notes:
            if (found := tuned.get(note.pitch)) is None:
                patch = patches.setdefault(note.pitch.patch, len(self._patches) + len(patches))
                found = tuned[note.pitch] = self._tune(note.pitch.tone, note), patch
            pitches, patch = found
            start, end, marks = note.start, note.end, note.marks
            curve = curve_of(note.staff, marks.lower_voice)
            velocity = curve.attack(note.beat)
            if marks is not NO_MARKS:
                last = note.last_tied or note
                if marks.attack or last.marks.release:
                    start, end = max(start + marks.attack, 0), end + last.marks.release
                if last.marks.articulations and not (marks.tremolo or last.marks.release):
                    held = articulation_effect(last.marks.articulations)[0]
                    end -= (end - last.start) * (100 - held) // 100
                if marks.velocity or marks.articulations:
                    added = articulation_effect(marks.articulations)[1]
                    velocity = valid_velocity((marks.velocity or velocity) + added)
                if marks.in_brackets and note.pitch.patch.drums and not marks.velocity:
                    velocity = valid_velocity(velocity / 2)  # a ghost note
            if type(start) is not int or type(end) is not int:
                start, end = round(start), round(end)
            if end <= start:
                end = start + _SHORTEST
            elif end > MAX_QUARTERS * QUARTER:
                raise too_long(self._location(note))
            elif (marks.ornament or marks.tremolo) and end - start >= _SHORTEST:
                by_steps = {0: pitches}
                for on, off, steps in self._within_limit(
                    self._strokes(note, start, end, pairs), note
                ):
                    if steps not in by_steps:
                        by_steps[steps] = self._tune(
                            note.pitch.tone and note.neighbours[steps], note
                        )
                    # Only the first stroke is accented. The rest follow the part's dynamics.
                    loudness, velocity = velocity or marks.velocity or curve.level(on), 0
                    for cents in by_steps[steps]:
                        add(_new(TimedNote, (on, track, off, cents, loudness, patch)))
                continue
            if note.bent and note.pitch.tone:
                pitches = self._tune(note.struck_tone, note)
                glide = glide_of(note.bent, pre_bend(marks.bends), start, end)
                bent = note.pitch.patch._replace(glide=glide)
                patch = patches.setdefault(bent, len(self._patches) + len(patches))
            for cents in pitches:
                add(_new(TimedNote, (start, track, end, cents, velocity, patch)))
        return list(patches)

    def _strokes(self, note: PlayedNote, start: int, end: int, pairs: set[Ticks]) -> Strokes:
        ornament, tremolo, pitch = note.marks.ornament, note.marks.tremolo, note.pitch
        if tremolo:
            middle = note.end if tremolo.role == "start" else note.beat
            starts_before_zero = tremolo.role == "stop" and end - 2 * start > 1
            if middle not in pairs or starts_before_zero:
                tremolo = tremolo._replace(role="single")
            return tremolo_strokes(start, end, tremolo, self._tempos)
        assert ornament is not None
        if ornament.name in TRILLS and (length := note.marks.trill_length):
            stop = round(note.beat + length)
            if start + _SHORTEST <= stop < end:  # the last stroke is held through the tie
                trill = self._strokes(note, start, stop, pairs)
                return ((on, end if off == stop else off, steps) for on, off, steps in trill)
        if ornament.name in TRILLS and (not pitch.tone or pitch.patch.program == TIMPANI):
            return tremolo_strokes(start, end, Tremolo("single", 0, False), self._tempos)  # a roll
        return ornament_strokes(start, end, ornament, self._tempos)

    def _within_limit(self, strokes: Strokes, note: PlayedNote) -> list[tuple[int, int, int]]:
        listed = list(islice(strokes, MAX_STROKES + 1))
        if len(listed) > min(MAX_STROKES, MAX_NOTES - len(self._sounds)):
            raise OoloiError(
                f"{self._location(note)}: the trills and tremolos are over the limit of "
                f"{MAX_STROKES:,} strokes in one note, or {MAX_NOTES:,} notes in all. "
                "Check this note's length."
            )
        return listed

    def _tune(self, sounding: Tone | None, note: PlayedNote) -> list[float]:
        """Return the cents to play for a tone and any doubling. None stands for the note's drum."""
        if sounding is None:
            return [float(note.pitch.cents)]
        found = []
        for tone in note.pitch.doubled(sounding):
            cents = self._tuner(tone)
            if cents is None:
                if len(self._tracks) not in self._warned_tracks:
                    warn(
                        f"{self._location(note)}: the keyboard mapping leaves out {tone.name}, so "
                        "it is silent, like every unmapped note. Map its key to hear it."
                    )
                self._warned_tracks.add(len(self._tracks))
            elif LOWEST <= cents <= HIGHEST:
                found.append(cents)
                if microtone := split(tone.alter)[1]:
                    self._written_keys.setdefault(cents, int((tone.cents - microtone) // 100))
            else:
                raise OoloiError(
                    f"{self._location(note)}: {tone.name} sounds at key {cents / 100:g}, outside "
                    "MIDI's 0 to 127. Move it by an octave, or check the part's transposition."
                )
        return found

    def _location(self, note: PlayedNote) -> str:
        score = self._order.score
        return f"{score.parts[len(self._tracks)].location}, measure {score.bar_name(note.bar)}"


def _mark_lower_voices(notes: Sequence[PlayedNote]) -> None:
    """Mark each note that is not in the first voice of its bar and staff."""
    first: dict[tuple[int, int], int] = {}
    for note in notes:
        first[note.bar, note.staff] = min(note.voice, first.get((note.bar, note.staff), note.voice))
    for note in notes:
        if note.voice != first[note.bar, note.staff]:
            note.marks = note.marks.replace(lower_voice=True)


def _tremolo_pairs(notes: Sequence[PlayedNote]) -> set[Ticks]:
    """Return the ticks at which the two notes of an alternating tremolo meet."""
    roles = [(note, tremolo.role) for note in notes if (tremolo := note.marks.tremolo)]
    first_ends = {note.end for note, role in roles if role == "start"}
    return first_ends & {note.beat for note, role in roles if role == "stop"}
