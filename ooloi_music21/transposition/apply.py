"""Moving one part's notes, and printing the accidentals that a player then needs.

An adapter reads each bar's notes as ``Head``s, hands them over in time order, and writes back
what ``Page`` has filled in.
"""

from collections.abc import Callable, Iterable
from fractions import Fraction

from ..notation.accidentals import FAMILIES, VALUES, Family, follow, sign_for
from ..notation.measure_warnings import MeasureWarnings
from ..notation.ranges import Range, compass
from ..notation.staff_settings import Plan, StaffChange
from ..notation.tones import Alter, Tone
from ..pitch.intervals import UNISON, Interval

_PLAIN_SIGNS = VALUES.keys() - FAMILIES.keys()


class Neighbour:
    """A pitch given by its distance from a note: an ornament's other note, or a bass figure."""

    __slots__ = ("figure", "new_sign", "raised", "sign", "steps")

    def __init__(self, steps: int, sign: str | None, figure: bool = False, raised: int = 0) -> None:
        self.steps = steps
        self.sign = sign
        self.figure = figure  # reads from the signature alone, not from the bar's accidentals
        self.raised = raised  # semitones above the signature, for a slashed figure
        self.new_sign = sign


class WrittenNote:
    """One pitched note. The class holds the usual values, so that making one costs little."""

    tone: Tone
    staff = 1
    onset: object = None  # equal, and not None, for notes that are struck together
    sign: str | None = None
    editorial = False  # the sign is marked as a courtesy or an editor's
    tied = False  # from the note before
    hidden = False
    neighbours: tuple[Neighbour, ...] = ()
    chord = False  # struck with the head before it
    grace = False
    stem: str | None = None
    beam: str | None = None  # begin, continue or end
    ottava = 0  # how many steps from its pitch an 8va line draws the note
    time: int | Fraction = 0  # in the bar; needed only for frets

    # Filled in by the page.
    step: StaffChange
    middles: tuple[int, int] | None  # the old and the new clef's middle line, if they show pitch
    new_tone: Tone
    new_sign: str | None = None
    reads: str | None = None  # the sign that gives the new tone, whether printed or not


class _Staff:
    """One staff under one step, with what a player has read so far in the bar."""

    __slots__ = (
        *("compasses", "moved", "new", "new_key", "old", "old_key", "old_signs", "signed"),
        *("middles", "step", "still"),
    )

    def __init__(self, step: StaffChange, plan: Plan, percussion: bool, unmoved: bool) -> None:
        self.step = step
        clefs = step.old.clef, step.new.clef
        self.middles = (clefs[0].middle, clefs[1].middle) if clefs[1].shows_pitch else None
        self.still = percussion or (unmoved and not plan.reprint)
        self.signed = step.new.clef.sign not in ("TAB", "percussion")
        self.old_signs = {entry.letter: entry.sign for entry in step.old.key.accidentals}
        self.old_key, self.new_key = step.old.key.alters, step.new.key.alters
        self.moved: dict[Tone, tuple[Tone, str | None, Alter, bool]] = {}
        self.old: dict[int, WrittenNote] = {}  # the last head with a sign, by its old place
        self.new: dict[
            int, tuple[Alter | None, WrittenNote]
        ] = {}  # the reading in force, by new place
        self.compasses: tuple[Range | None, Range | None] = None, None
        if not (percussion or plan.reprint) and (step.sound_change or _is_for_player(plan, step)):
            before = compass(plan.outline, step.old) if step.sound_change else None
            self.compasses = before, compass(plan.outline, step.new, plan.instrument)


def _is_for_player(plan: Plan, step: StaffChange) -> bool:
    return step.new.part_to_sounding is None and (
        plan.instrument is not None or step.move != UNISON
    )


class NoteMover:
    """One part being rewritten. ``family`` gives the score's family of microtonal signs."""

    def __init__(self, plan: Plan, family: Callable[[], Family]) -> None:
        self.plan = plan
        self.remarks = MeasureWarnings(plan.outline.location)
        self.strays: list[str] = []  # the measure of each note that is put out of range
        self._family = family
        self._staves: list[_Staff] = []
        self._known: dict[tuple[int, StaffChange], _Staff] = {}
        self._ties: dict[tuple[int, Tone], Tone] = {}
        # For the whole piece: where a staff moves for half a bar, the other half reads otherwise.
        self._unmoved = [
            all(step.move == UNISON and step.old.key == step.new.key for step in steps)
            for steps in zip(*plan.steps, strict=True)
        ]
        self._moment = 0
        self.enter(0)

    def enter(self, moment: int) -> None:
        """Pass the change of key, clef or transposition with this index in the outline."""
        before, self._staves, self._moment = self._staves, [], moment
        self._staff(max(len(before), len(self.plan.steps[moment])))
        pairs = list(zip(before, self._staves, strict=False))
        rekeyed = self.plan.outline.moments[moment].states_key or any(
            (a.old_key, a.new_key) != (b.old_key, b.new_key) for a, b in pairs
        )
        for number, (last, staff) in enumerate(pairs, 1):
            read = last.new
            staff.old, staff.new = ({}, {}) if rekeyed else (last.old, read)
            if rekeyed and last.new_key == staff.new_key:
                # No new signature shows here, so a player may or may not carry the signs on.
                staff.new = {
                    place: (None, head)
                    for place, (value, head) in read.items()
                    if value != staff.new_key[place % 7]
                }
            if last.step.move != staff.step.move:
                self._hold_ties(number, last, staff)

    def _hold_ties(self, number: int, last: _Staff, staff: _Staff) -> None:
        """Where a key change respells, note how the notes that may be tied across it began."""
        if last.step.move.total_cents == staff.step.move.total_cents:
            for tone, (moved, *_) in last.moved.items():
                self._ties.setdefault((number, tone), moved)

    def bar(self, number: str) -> None:
        """Pass a barline."""
        self.remarks.measure = number
        for staff in self._staves:
            if staff.new:
                staff.old, staff.new = {}, {}

    def step(self, staff: int) -> StaffChange:
        """Return what is happening now on a staff, numbered from 1."""
        return self._staff(staff).step

    def _staff(self, number: int) -> _Staff:
        steps = self.plan.steps[self._moment]
        for index in range(len(self._staves), number):
            # A staff that the part never declared goes as its last one does.
            declared = min(index, len(steps) - 1)
            step = steps[declared]
            if (index, step) not in self._known:
                percussion = self.plan.outline.is_percussion(declared, step.old)
                self._known[index, step] = _Staff(
                    step, self.plan, percussion, self._unmoved[declared]
                )
            self._staves.append(self._known[index, step])
        return self._staves[max(number, 1) - 1]

    def place(self, heads: Iterable[WrittenNote]) -> None:
        """Fill in each head's new tone and sign. The heads come in time order."""
        number, staff = 1, self._staves[0]
        for head in heads:
            if head.staff != number:
                number, staff = head.staff, self._staff(head.staff)
            head.step, head.middles = staff.step, staff.middles
            tone = head.tone
            new, reads, value, stray = staff.moved.get(tone) or self._first_of(tone, staff)
            if stray:
                self.strays.append(self.remarks.measure)
            if staff.still:
                head.new_tone, head.new_sign = tone, head.sign
                continue
            if self._ties and (held := self._held(head)) is not None:
                if self.plan.reversible:
                    head.tied = held == new  # under another name, it is read afresh
                else:
                    new, reads = held, sign_for(held.alter)
                    value = VALUES.get(reads or "", held.alter)
            if head.sign or tone.alter % 100 or (staff.old and tone.diatonic_step in staff.old):
                reads = self._sign_after(head, new, staff)
                value = VALUES.get(reads or "", new.alter)
            head.new_tone, head.reads = new, reads
            read = staff.new.get(new.diatonic_step)
            if (
                head.sign is None
                and read is None
                and value == staff.new_key[new.diatonic_step % 7]
                and not head.hidden
            ):
                if not head.tied:
                    staff.new[new.diatonic_step] = (
                        value,
                        head,
                    )  # most notes: the signature says it all
            else:
                self._print(head, value, read, staff)
            for neighbour in head.neighbours:
                self._move_neighbour(neighbour, head, staff)

    def _held(self, head: WrittenNote) -> Tone | None:
        spot = (head.staff, head.tone)
        if head.tied:
            return self._ties.get(spot)
        self._ties.pop(spot, None)
        return None

    def _first_of(self, tone: Tone, staff: _Staff) -> tuple[Tone, str | None, Alter, bool]:
        new = tone if staff.still else self._printable(tone.moved(staff.step.move))
        reads = sign_for(new.alter, self._family() if new.alter % 100 else Family.STEIN)
        before, after = staff.compasses
        stray = (
            after is not None
            and not after.holds(new.cents)
            and (before is None or before.holds(tone.cents))
        )
        staff.moved[tone] = known = new, reads, VALUES.get(reads or "", new.alter), stray
        return known

    def _printable(self, tone: Tone) -> Tone:
        """Respell a note for which there is no sign, unless its spelling must survive."""
        while not self.plan.reversible and not -400 < tone.alter < 400:
            tone = tone.moved(Interval(1 if tone.alter > 0 else -1, 0))
        return tone

    def _sign_after(self, head: WrittenNote, new: Tone, staff: _Staff) -> str | None:
        """Follow the sign under which a note was read: its own, the bar's or the signature's."""
        tone, sign = head.tone, head.sign
        if sign is None:
            setter = staff.old.get(tone.diatonic_step)
            if setter is not None:
                sign = setter.sign if setter.tone.alter == tone.alter else None
            elif tone.alter == staff.old_key[tone.diatonic_step % 7]:
                sign = staff.old_signs.get(tone.diatonic_step % 7)
        if sign is not None and sign not in VALUES and new.alter != tone.alter:
            self.remarks.add("a custom accidental was replaced by the nearest standard sign.")
        elif head.sign in _PLAIN_SIGNS and not -100 < VALUES[head.sign] - tone.alter < 100:
            self.remarks.add(
                "a printed accidental contradicted its note's pitch, which was trusted."
            )
        microtonal = new.alter % 100 or sign in FAMILIES
        return follow(sign, tone.alter, new.alter, self._family() if microtonal else Family.STEIN)

    def _print(
        self,
        head: WrittenNote,
        value: Alter,
        read: tuple[Alter | None, WrittenNote] | None,
        staff: _Staff,
    ) -> None:
        tone, new, sign = head.tone, head.new_tone, head.sign
        if head.hidden or not staff.signed:
            head.new_sign = sign and head.reads
            return
        in_force = staff.new_key[new.diatonic_step % 7] if read is None else read[0]
        needed = in_force != value and in_force != new.alter
        if head.reads in FAMILIES and read is not None and in_force != value:
            needed = True  # an arrow that the sound ignores still has to be shown
        setter = staff.old.get(tone.diatonic_step)
        was = (
            staff.old_key[tone.diatonic_step % 7]
            if setter is None
            else VALUES.get(setter.sign or "")
        )
        if sign is not None:
            staff.old[tone.diatonic_step] = head
            courtesy = head.editorial or head.tied or was == VALUES.get(sign, was)
            microtonal = sign in FAMILIES and (new.alter % 100 != 0 or head.reads in FAMILIES)
            printed = needed or courtesy or microtonal
        elif head.tied:
            if needed and was == tone.alter:
                # Newly at odds with the signature: spell out the next note here, whichever it is.
                staff.new[new.diatonic_step] = None, head
            return
        else:
            printed = needed
        if needed and read is not None and head.onset is not None and read[1].onset == head.onset:
            # Two inflections of one note at once: each needs its sign, and neither holds after.
            read[1].new_sign = read[1].reads
            head.new_sign = head.reads
            staff.new[new.diatonic_step] = None, head
            return
        if printed:
            head.new_sign = head.reads
            if not -300 <= new.alter <= 300:
                self.remarks.add("a note is past the triple accidentals, so no sign can show it.")
            elif abs(round(value)) == 300 and new.alter != tone.alter:
                self.remarks.add("a note now has a triple accidental. Another key may avoid it.")
        staff.new[new.diatonic_step] = value, head

    def _move_neighbour(self, neighbour: Neighbour, head: WrittenNote, staff: _Staff) -> None:
        place, new_place = (
            head.tone.diatonic_step + neighbour.steps,
            head.new_tone.diatonic_step + neighbour.steps,
        )
        alter, implied = staff.old_key[place % 7], staff.new_key[new_place % 7]
        if not neighbour.figure and (read := staff.new.get(new_place)) and not read[1].tied:
            alter, implied = read[1].tone.alter, read[1].new_tone.alter
        alter, implied = alter + 100 * neighbour.raised, implied + 100 * neighbour.raised
        if neighbour.sign is not None:
            if neighbour.sign not in VALUES:
                self.remarks.add("a custom sign on an ornament or figure was left as it was.")
                return
            alter = VALUES[neighbour.sign]
        # The note's own interval, which differs from the step's where the note was respelt.
        move = staff.step.move._replace(steps=head.new_tone.diatonic_step - head.tone.diatonic_step)
        new = Tone(place, alter).moved(move if not move.cents % 50 else move._replace(cents=0))
        if neighbour.sign is not None or new.alter != implied:
            family = self._family() if new.alter % 100 else Family.STEIN
            neighbour.new_sign = follow(neighbour.sign, alter, new.alter, family)
            if neighbour.new_sign is None:
                neighbour.new_sign = neighbour.sign
                self.remarks.add("no sign can show an ornament's or figure's note. Respell it.")
