"""Random scores with many changes of key and clef, voices, octave lines and cross-staff notes."""

import random

from tests.scores import attributes, backup, clef, key, note, part, score, tag

CLEFS = {"treble": 5, "bass": 3, "alto": 4, "tenor": 4}  # and the octave of the notes under each
METRE = "<divisions>1</divisions>", "<time><beats>4</beats><beat-type>4</beat-type></time>"


def random_score(seed, bars=16):
    """Return a score of three parts, one of them on two staves. No note has its accidental."""
    rng = random.Random(seed)
    return score(*(_Part(rng, staves).write(bars) for staves in (1, 1, 2)))


class _Part:
    def __init__(self, rng, staves):
        self.rng, self.staves = rng, range(1, staves + 1)
        self.clefs = {}

    def write(self, bars):
        keys = [self.key(staff) for staff in self.staves]
        count = tag("staves", len(self.staves))
        opening = attributes(METRE[0], *keys, METRE[1], count, *map(self.clef, self.staves))
        return part("Player", [opening, self.bar()], *(self.bar() for _ in range(bars - 1)))

    def sometimes(self, share):
        return self.rng.random() < share

    def key(self, staff):
        written = key(self.rng.randint(-7, 7) * self.sometimes(0.8), number=staff)
        return written.replace("<key", '<key print-object="no"', self.sometimes(0.15))

    def clef(self, staff):
        self.clefs[staff] = self.rng.choice(list(CLEFS))
        return clef(self.clefs[staff], staff)

    def bar(self):
        voices = [self.voice(staff, 1) for staff in self.staves]
        voices += [self.voice(staff, 2) for staff in self.staves if self.sometimes(0.3)]
        return backup(4).join(voices)

    def voice(self, staff, number):
        items, left, voice = [], 4, 2 * staff + number
        octave_line = number == 1 and self.sometimes(0.1)
        while left:
            length = self.rng.choice([each for each in (1, 1, 2, 4) if each <= left])
            if number == 1 and self.sometimes(0.08):
                items.append(attributes(self.clef(staff)))
            if number == 1 and self.sometimes(0.15 if left == 4 else 0.02):
                items.append(attributes(self.key(staff)))
            if octave_line and left == 4:
                items.append(_octave_shift(self.rng.choice(["up", "down"]), staff))
            items.append(self.chord(staff, voice, length))
            left -= length
        return "".join(items) + _octave_shift("stop", staff) * octave_line

    def chord(self, staff, voice, length):
        if self.sometimes(0.15):
            inside = tag("duration", length) + tag("voice", voice) + tag("staff", staff)
            return tag("note", "<rest/>" + inside)
        if self.sometimes(0.1):
            staff = self.rng.choice(self.staves)
        # Each voice has letters of its own, since a unison of two pitches has no one reading.
        letters = self.rng.sample({3: "CDE", 4: "F", 5: "GA", 6: "B"}[voice] * 2, 2)
        letters = dict.fromkeys(letters[: 1 + self.sometimes(0.2)])
        return "".join(
            note(
                f"{letter}{self.rng.choice(['', '', '#', 'b'])}{CLEFS[self.clefs[staff]]}",
                duration=length,
                chord=bool(count),
                voice=voice,
                staff=staff,
            )
            for count, letter in enumerate(letters)
        )


def _octave_shift(kind, staff):
    sign = f'<octave-shift type="{kind}" size="8" number="{staff}"/>'
    return tag("direction", tag("direction-type", sign) + tag("staff", staff))
