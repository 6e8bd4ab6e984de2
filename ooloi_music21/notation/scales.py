"""Moving a note by its degree in a key: along the scale, or into another mode."""

from functools import lru_cache
from typing import NamedTuple

from ..pitch.intervals import Interval
from .chord_kinds import KINDS
from .keys import Key
from .tones import Tone

SIXTH, SEVENTH = 5, 6  # in steps above the tonic
# Degrees that a mode also has a semitone higher or lower. Those notes are not chromatic.
_OTHER_FORMS = {
    "minor": {SIXTH: 100, SEVENTH: 100},
    "aeolian": {SIXTH: 100, SEVENTH: 100},
    "dorian": {SIXTH: -100, SEVENTH: 100},
    "mixolydian": {SEVENTH: 100},
}
_QUALITIES = [name for name in KINDS if name.islower() and name not in ("pedal", "other")]


class ScaleMove(NamedTuple):
    """Takes each degree of the ``old`` key to the one ``steps`` higher in the ``new`` key.

    >>> third = ScaleMove(Key(0, "minor"), Key(0, "minor"), 2)
    >>> [third.moved(Tone.named(name)).name for name in ("A4", "G#4", "D#4")]
    ['C5', 'B4', 'F#4']
    """

    old: Key
    new: Key
    steps: int = 0
    raised: tuple[int, ...] = ()  # the degrees of the new key that are a semitone higher
    is_ending: bool = False  # a major third in a minor key is then a Picardy third

    def degree(self, tone: Tone) -> int:
        """Return a note's steps above the tonic, from 0 to 6."""
        return (tone.diatonic_step - 4 * self.old.tonic) % 7

    def alteration(self, tone: Tone) -> int:
        """Return by how many cents a note is chromatic in the old key."""
        cents, degree = tone.alter - self.old.alters[tone.diatonic_step % 7], self.degree(tone)
        cents = int(100 * round(cents / 100) if cents % 50 else cents)  # a just third is a third
        is_picardy = self.is_ending and (degree, cents) == (2, 100) and self.old.mode == "minor"
        is_own = _OTHER_FORMS.get(self.old.mode, {}).get(degree) == cents
        return 0 if is_own or is_picardy else cents

    def _in_new_key(self, step: int) -> Tone:
        is_raised = self.degree(Tone(step)) in self.raised
        return Tone(step, self.new.alters[step % 7] + 100 * is_raised)

    def moved(self, tone: Tone) -> Tone:
        """Return a note's new tone. A chromatic one keeps its alteration, or else its pitch."""
        cents, new = self.alteration(tone), self._in_new_key(tone.diatonic_step + self.steps)
        if self.steps or not cents:
            return new._replace(alter=new.alter + cents)
        # A sharpened note stays below the degree that it leads to, if that is lowered.
        above = self._in_new_key(tone.diatonic_step + 1)
        return tone._replace(alter=tone.alter - 100 * (cents > 0 and tone.cents >= above.cents))

    def interval(self, tone: Tone) -> Interval:
        """Return how far a note moves."""
        return Interval(self.steps, round((self.moved(tone).cents - tone.cents) / 100))

    @lru_cache(maxsize=1024)  # noqa: B019 (it is a small value)
    def chord_kind(self, root: Tone, kind: str) -> str:
        """Return the kind that a chord's moved notes make, or its own where they make none.

        >>> ScaleMove(Key(0, "major"), Key(0, "major"), 1).chord_kind(Tone(4), "dominant")
        'minor-seventh'
        """
        members = _members(root, kind) if kind in _QUALITIES else []
        moved = [self.moved(each) for each in members]
        # A chord of the key may lose its upper notes: B D F A C has no name, but B D F A has.
        fewest = len(members) if any(map(self.alteration, members)) else min(len(members), 3)
        for count in range(len(members), max(fewest, 1) - 1, -1):
            for name in _QUALITIES:
                if _members(moved[0], name) == moved[:count]:
                    return name
        return kind


def _members(root: Tone, kind: str) -> list[Tone]:
    members = []
    for degree in KINDS[kind].split():
        above = Tone(int(degree.lstrip("#b")) - 1, 100 * (degree.count("#") - degree.count("b")))
        members.append(root.moved(Interval(above.diatonic_step, int(above.cents) // 100 - 12)))
    return members
