"""MusicXML's attributes, directions, barlines and instruments, as far as they are heard."""

import re
from collections.abc import Iterator
from fractions import Fraction
from functools import lru_cache

from ....midi.performance import SOFT, SOSTENUTO, SUSTAIN
from ....notation.jumps import Jump
from ....notation.metronome_marks import per_minute
from ....playback.dynamics import dynamic_of, velocity_of
from ....playback.model import BAR_END, Change, Kind, Player, Ticks, ticks
from ....playback.word_changes import read_words
from ..document import Element
from ..elements import BadValue, decimal, number_of, read_double, read_key, read_transpose, staff_of

_NAMES = "1024th 512th 256th 128th 64th 32nd 16th eighth quarter half whole breve long maxima"
NOTE_VALUES = {name: ticks(Fraction(2**power, 256)) for power, name in enumerate(_NAMES.split())}
_PEDALS = {"damper-pedal": SUSTAIN, "sostenuto-pedal": SOSTENUTO, "soft-pedal": SOFT}
_SIGNS = {"segno": Kind.SEGNO, "coda": Kind.CODA, "tocoda": Kind.TO_CODA}
_WEDGES = {"crescendo": 1, "diminuendo": -1}

Found = tuple[Kind, object]


def hint(text: str | None) -> int | Fraction | None:
    """Read a number that only colours the performance. One that makes no sense is passed over."""
    try:
        return decimal(text, "") if text else None
    except BadValue:
        return None


@lru_cache(maxsize=1024)
def velocity_in(percent: str | None) -> int | None:
    number = hint(percent)
    return None if number is None or number < 0 else velocity_of(float(number))


def turns_of(text: str | None) -> frozenset[int] | None:
    """Read a list of times through, such as "1, 3" or "1.-3."."""
    if not text:
        return None
    spans = re.findall(r"([0-9]{1,3})(?:\.?\s*[-–]\s*([0-9]{1,3}))?", text[:4000])
    return frozenset(n for a, b in spans for n in range(int(a), int(b or a) + 1)) or None


def dynamics_text(dynamics: Element) -> str:
    words = ((c.text or "") if c.tag == "other-dynamics" else c.tag for c in dynamics)
    return " ".join(word for word in words if isinstance(word, str))


def _text(element: Element | None) -> str:
    return "" if element is None else " ".join("".join(element.itertext()).split())


def _from_one(element: Element, tag: str, count: int) -> int | None:
    number = hint(element.findtext(tag))
    return int(number) - 1 if number is not None and 1 <= number <= count else None


def _pan(text: str | None) -> int | None:
    if (degrees := hint(text)) is None:
        return None
    degrees = (degrees + 90) % 360 - 90
    degrees = 180 - degrees if degrees > 90 else degrees  # behind the listener is as in front
    return min(round((degrees + 90) * 128 / 180), 127)


def _player(id: str, named: Element | None, midi: Element | None) -> Player:
    player = Player(id)
    if named is not None:
        name, sound = (_text(named.find(f"instrument-{tag}")) or None for tag in ("name", "sound"))
        player = Player(id, name, sound)
    if midi is None:
        return player
    percent, channel = hint(midi.findtext("volume")), _from_one(midi, "midi-channel", 16)
    return player._replace(
        program=_from_one(midi, "midi-program", 128),
        bank=_from_one(midi, "midi-bank", 16384),
        drum_key=_from_one(midi, "midi-unpitched", 128),
        drums=None if channel is None else channel == 9,
        volume=None if percent is None else min(max(round(percent * 127 / 100), 0), 127),
        pan=_pan(midi.findtext("pan")),
    )


def read_players(parent: Element | None, tag: str = "score-instrument") -> list[Player]:
    """Read the instruments of a ``<score-part>``, or the changes to them in a ``<sound>``."""
    if parent is None:
        return []
    named = {element.get("id", ""): element for element in parent.iterchildren(tag)}
    midi = {element.get("id", ""): element for element in parent.iterchildren("midi-instrument")}
    if len(named) == len(midi) == 1:  # they belong together even if their ids differ
        midi = dict(zip(named, midi.values(), strict=True))
    return [_player(id, named.get(id), midi.get(id)) for id in named | midi]


def _metre(time: Element) -> tuple[int | Fraction, int | Fraction] | None:
    """Add up a signature such as 3+2/8, or 3/8 + 2/4, in its shortest beat."""
    pairs = []
    for beats, beat_type in zip(time.findall("beats"), time.findall("beat-type"), strict=False):
        count = sum(hint(term) or 0 for term in (beats.text or "").split("+"))
        unit = hint(beat_type.text) or 0
        if count > 0 and unit > 0:
            pairs.append((count, unit))
    if len(pairs) < 2:
        return pairs[0] if pairs else None
    shortest = max(unit for _, unit in pairs)
    return sum(Fraction(count * shortest, unit) for count, unit in pairs[:16]), shortest


def _metronome(metronome: Element) -> Iterator[Found]:
    units: list[Ticks] = []
    dot = Fraction(0)
    for child in metronome.iter("beat-unit", "beat-unit-dot"):
        if child.tag == "beat-unit":
            value = NOTE_VALUES.get((child.text or "").strip(), 0)
            tied = units and child.getparent() is not metronome
            units.append(units.pop() + value if tied else value)
            dot = Fraction(value)
        elif units and dot > 1:
            dot /= 2
            units[-1] += dot
    number = per_minute(metronome.findtext("per-minute") or "")
    if units and units[0] and number:
        yield Kind.METRONOME, number * units[0] / NOTE_VALUES["quarter"]
    elif len(units) == 2 and all(units):  # the old beat on the left lasts as long as the new
        yield Kind.TEMPO_RATIO, Fraction(units[1], units[0])


def _sound(sound: Element) -> Iterator[Found]:
    for name, text in sound.items():
        if name == "dynamics":
            continue  # the commonest by far, and read with its mark
        if name == "tempo":
            if (tempo := hint(text)) and tempo > 0:
                yield Kind.TEMPO, tempo
        elif name == "pizzicato":
            yield Kind.PIZZICATO, text == "yes"
        elif name in _PEDALS:
            percent = 100 if text == "yes" else min(max(hint(text) or 0, 0), 100)
            yield Kind.PEDAL, (_PEDALS[name], round(percent * 127 / 100))
        elif name in _SIGNS:
            yield _SIGNS[name], text or "sign"
        elif name == "dalsegno" or (name == "dacapo" and text != "no"):
            yield Kind.JUMP, Jump(text if name == "dalsegno" else None)
        elif name == "fine" and text != "no":
            yield Kind.FINE, None
        elif name == "forward-repeat" and text != "no":
            yield Kind.REPEAT_START, None
        elif name == "pan":
            yield Kind.MIX, Player(pan=_pan(text))
    for player in read_players(sound, "instrument-change") if len(sound) else ():
        only_mix = player == Player(player.id, volume=player.volume, pan=player.pan)
        yield Kind.MIX if only_mix and player != Player(player.id) else Kind.PLAYER, player


class Directions:
    """Turns the elements between one part's notes into changes."""

    def __init__(self, changes: list[Change]) -> None:
        self._changes = changes
        self._pedals: dict[str, int] = {}  # which pedal each numbered line is for

    def read(self, element: Element, bar: int, now: Ticks, divisions: int | Fraction) -> None:
        if element.tag == "attributes":
            self._changes += (Change(bar, now, *found) for found in _attributes(element))
        elif element.tag == "barline":
            self._changes += (Change(bar, *found) for found in _barline(element, now))
        else:
            self._direction(element, bar, now, divisions)

    def _direction(self, element: Element, bar: int, now: Ticks, divisions: int | Fraction) -> None:
        """Where both are given, the ``<sound>`` outranks what is printed."""
        printed: list[Found] = []
        sound, staff, words, marked = None, None, "", ""
        onset = drawn = now
        for child in element.iter():
            tag = child.tag
            if tag == "dynamics":
                marked += " " + dynamics_text(child)
            elif tag == "sound":
                sound = child
            elif tag == "words":
                words += " " + (child.text or "")
            elif tag == "staff":
                staff = staff_of(element)
            elif tag == "offset":
                drawn = now + round(ticks(Fraction(hint(child.text) or 0, divisions)))
                if child.get("sound") == "yes" or child.getparent() is sound:
                    onset = drawn
            elif tag in ("wedge", "pedal", "metronome", "rehearsal", "segno", "coda"):
                printed += self._printed(child)
        if words:
            printed += read_words(words)
        heard: list[Found] = []
        velocity = turns = None
        if sound is not None:
            heard, turns = list(_sound(sound)), turns_of(sound.get("time-only"))
            velocity = velocity_in(sound.get("dynamics"))
        if (marked or velocity) and (dynamic := dynamic_of(marked, velocity)):
            heard.append((Kind.DYNAMIC, dynamic))
        for kind, value in _merged(heard, printed) if printed else heard:
            # A hairpin has no <sound>, so it lasts as long as it is drawn.
            at = drawn if kind in (Kind.HAIRPIN, Kind.HAIRPIN_END) else onset
            if kind is Kind.REPEAT_START:
                at = BAR_END if now else 0
            self._changes.append(Change(bar, at, kind, value, staff, turns))

    def _printed(self, mark: Element) -> Iterator[Found]:
        tag, kind, number = mark.tag, mark.get("type", ""), mark.get("number", "1")
        if tag == "wedge" and kind in _WEDGES:
            yield Kind.HAIRPIN, (_WEDGES[kind], number)
        elif tag == "wedge" and kind == "stop":
            yield Kind.HAIRPIN_END, number
        elif tag == "pedal" and kind in ("start", "sostenuto", "change", "stop"):
            if kind in ("start", "sostenuto"):
                self._pedals[number] = SUSTAIN if kind == "start" else SOSTENUTO
            yield Kind.PEDAL, (self._pedals.get(number, SUSTAIN), 0 if kind == "stop" else 127)
        elif tag == "metronome":
            yield from _metronome(mark)
        elif tag == "rehearsal" and (text := _text(mark)):
            yield Kind.MARKER, text
        elif tag in ("segno", "coda"):
            yield _SIGNS[str(tag)], ""


def _merged(heard: list[Found], printed: list[Found]) -> list[Found]:
    """Add what is only printed. A sign beside a jump is part of its words, not a target."""
    said, shown = dict(heard), dict(printed)
    jump, words = said.get(Kind.JUMP), shown.get(Kind.JUMP)
    if isinstance(jump, Jump) and isinstance(words, Jump):
        heard = [(Kind.JUMP, words._replace(segno=jump.segno, words_only=False)), *heard]
    covered = set(said)
    if covered.union(shown) & {Kind.JUMP, Kind.TO_CODA}:
        covered |= {Kind.SEGNO, Kind.CODA}
    return heard + [found for found in printed if found[0] not in covered]


def _attributes(attributes: Element) -> Iterator[tuple[Kind, object, int | None]]:
    for child in attributes.iterchildren("key", "time", "clef", "transpose", "measure-style"):
        staff = number_of(child)
        if child.tag == "key":
            yield Kind.KEY, read_key(child), staff
        elif child.tag == "time":
            yield Kind.METRE, _metre(child), staff
        elif child.tag == "clef":
            yield Kind.CLEF, (child.findtext("sign") or "").strip(), staff
        elif child.tag == "measure-style":
            for sign in child.iterchildren("measure-repeat"):
                back = 0 if sign.get("type") == "stop" else max(int(hint(sign.text) or 1), 1)
                yield Kind.SIMILE, back, staff
        else:
            yield Kind.TRANSPOSITION, (read_transpose(child), read_double(child)), staff


def _barline(barline: Element, now: Ticks) -> Iterator[tuple[Ticks, Kind, object]]:
    location = barline.get("location", "right")
    closing = 0 if location == "left" else now if location == "middle" else BAR_END
    opening = closing if now else 0  # a sign before the notes opens this bar, whatever it says
    for name in ("segno", "coda"):
        if barline.get(name) is not None:
            yield opening, _SIGNS[name], barline.get(name) or "sign"
    for child in barline.iterchildren("repeat", "ending", "segno", "coda"):
        if child.tag == "ending" and child.get("type") == "start":
            numbers = turns_of(child.get("number")) or turns_of(child.text)
            yield 0 if opening == BAR_END else opening, Kind.ENDING_START, numbers
        elif child.tag == "ending":
            yield closing or (BAR_END if now else 0), Kind.ENDING_END, None
        elif child.tag != "repeat":
            yield opening, _SIGNS[str(child.tag)], ""
        elif child.get("direction") == "forward":
            yield opening, Kind.REPEAT_START, None
        elif child.get("direction") == "backward":
            value = (_times(child.get("times")), child.get("after-jump") == "yes")
            yield closing, Kind.REPEAT_END, value


def _times(text: str | None) -> int | None:
    if not text or not text.strip():
        return None
    try:
        return int(decimal(text, "repeat"))
    except BadValue:
        raise BadValue(
            f"a repeat's times is {text[:40]!r}. Set it to a whole number within the limit."
        ) from None
