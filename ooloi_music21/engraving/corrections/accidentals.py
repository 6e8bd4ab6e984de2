"""Giving an accidental to each note that a player would otherwise misread."""

from fractions import Fraction
from itertools import groupby

from ...adapters.musicxml.document import Element, Part
from ...adapters.musicxml.editing import NOTE_ORDER, insert_in_order, make_sign, remove
from ...adapters.musicxml.elements import is_hidden, read_sign, staff_of
from ...adapters.musicxml.reading.timing import in_measure
from ...notation.accidentals import FAMILIES, Family, is_glyph, record_of, sign_for, size_on
from ...notation.keys import Key
from ...notation.staff_settings import PartSettings, StaffSetting
from ...notation.tones import Alter, Tone
from ..signs import ACCIDENTALS, code_of
from .rhythm import Timelines

_Spot = tuple[str, int, int]  # "written" or "sounding", the staff, and letters above C0


def supply_accidentals(timelines: Timelines, settings: PartSettings, family: Family) -> None:
    """Add the accidentals that a part lacks, and replace any that contradict their notes."""
    part = timelines.measures.part
    player = _Player(part, timelines.measures.written_tones(), family)
    changing = {moment.at[0] for moment in settings.moments if moment.at[1]}
    for index, measure in enumerate(timelines.measures.all):
        player.pass_barline()
        if not (pitched := [note for note in measure.iterchildren("note") if note in player.tones]):
            continue
        staves = settings.at((index, 0))
        if index not in changing and player.is_in_key(pitched, staves):  # as most measures are
            continue
        with in_measure(part, measure):
            for notes in _moments([e for e in pitched if not is_hidden(e)], measure, timelines):
                if index in changing:
                    onset = timelines[measure].onsets[notes[0]]
                    before, staves = staves, settings.at((index, onset))
                    player.pass_changes(before, staves)
                player.read(notes, staves)


def _moments(notes: list[Element], measure: Element, timelines: Timelines) -> list[list[Element]]:
    """Return the notes that start together, with each grace note by itself."""
    if next(measure.iter("backup", "chord"), None) is None:
        return [[note] for note in notes]
    onsets = timelines[measure].onsets
    graces = {grace.getparent(): count for count, grace in enumerate(measure.iter("grace"))}

    def when(note: Element) -> tuple[Fraction, int]:
        return onsets[note], graces.get(note, len(graces))

    return [list(together) for _, together in groupby(sorted(notes, key=when), when)]


def _outline(sign: str | None) -> str:
    """Return a plugin's drawing of a sign that Verovio's fonts lack."""
    record = record_of(sign)
    return record.outline if record and not (sign in ACCIDENTALS or code_of(record.glyph)) else ""


class _Player:
    """Reads one part's notes in time order, remembering the accidentals in force."""

    def __init__(self, part: Part, tones: dict[Element, Tone], family: Family) -> None:
        self.tones = tones
        self._signs = {sign.getparent(): sign for sign in part.element.xpath("*/note/accidental")}
        self._family = family
        self._microtonal: dict[_Spot, bool] = {}  # whether such a sign is in force
        self._ties = {
            (note, tied.get("type"))
            for tied in part.element.xpath("measure/note/notations/tied")
            for note in tied.iterancestors("note")
        }
        self._headless = {
            head.getparent()
            for head in part.element.xpath("measure/note/notehead")
            if head.text in ("none", "slash")
        }
        self._marked = {*self._signs, *(note for note, _ in self._ties)}
        self._in_force: dict[_Spot, Alter | None] = {}  # None where it is unclear
        self._tied_over: set[Tone] = set()
        self._tied: set[Tone] = set()

    def is_in_key(self, notes: list[Element], staves: tuple[StaffSetting, ...]) -> bool:
        """Tell whether some notes have no sign or tie, and all belong to an ordinary key."""
        tones = set(map(self.tones.__getitem__, notes))
        return self._marked.isdisjoint(notes) and all(
            not each.key.accidentals and all(each.key.alters[n % 7] == alter for n, alter in tones)
            for each in staves
        )

    def pass_barline(self) -> None:
        self._in_force.clear()
        self._microtonal.clear()
        self._tied_over, self._tied = self._tied, set()

    def pass_changes(self, old: tuple[StaffSetting, ...], new: tuple[StaffSetting, ...]) -> None:
        """Mark a bar's earlier accidentals as unclear after a new key within it."""
        if any(one.key != other.key for one, other in zip(old, new, strict=True)):
            self._in_force = dict.fromkeys(self._in_force)

    def read(self, notes: list[Element], staves: tuple[StaffSetting, ...]) -> None:
        """Read notes that start together. A sign on one of them also applies to its unisons."""
        heads = []
        for note in notes:
            staff = min(max(staff_of(note), 1), len(staves)) if len(staves) > 1 else 1
            if staves[staff - 1].clef.sign in ("percussion", "TAB"):
                continue
            step, alter = self.tones[note]
            written = step - 7 * int(note.get("octaves", 0))
            spots = [("written", staff, written), ("sounding", staff, step)]
            heads.append((note, Tone(step, alter), spots, staves[staff - 1].key))
        while [head for head in heads if self._needs_sign(*head)] and len(heads) > 1:
            pass  # a new sign may change how a unison is read
        for note, tone, _, _ in heads:
            if (note, "start") in self._ties:
                self._tied.add(tone)
            elif self._tied:
                self._tied.discard(tone)
            self._tied_over.discard(tone)
        if len(heads) > 1:
            alters: dict[_Spot, Alter] = {}
            for _, tone, spots, _ in heads:
                if alters.setdefault(spots[0], tone.alter) != tone.alter:
                    self._in_force.update(dict.fromkeys(spots))

    def _needs_sign(self, note: Element, tone: Tone, spots: list[_Spot], key: Key) -> bool:
        """Put a note's sign in force, adding one if it is needed. Tell whether one was added."""
        sign, added = self._signs.get(note), False
        if note in self._headless:
            self._in_force.update(dict.fromkeys(spots) if sign is not None else {})
            return False
        letter = tone.diatonic_step % 7
        readings = {self._in_force.get(spot, key.alters[letter]) for spot in spots}
        if sign is None:
            if readings == {tone.alter} and not key.accidentals:  # nearly every note
                return False
            name = sign_for(tone.alter, self._family)
            in_key = next((each.sign for each in key.accidentals if each.letter == letter), None)
            if _outline(in_key) and -20 < key.alters[letter] - tone.alter < 20:
                name = in_key  # a signature shows only the nearest ordinary sign
                readings = {self._in_force.get(spot) for spot in spots}
            if readings == {tone.alter} or self._is_tied_to(note, tone):
                return False
            if not any(map(self._microtonal.get, spots)) and all(
                each is not None and sign_for(each, self._family) == name for each in readings
            ):
                return False
            sign = insert_in_order(note, make_sign("accidental", name), NOTE_ORDER)
            self._signs[note], added = sign, True
        self._correct(sign, tone.alter, any(r is None or not -70 < r < 70 for r in readings))
        self._in_force.update(dict.fromkeys(spots, tone.alter))
        self._microtonal.update(dict.fromkeys(spots, read_sign(sign) in FAMILIES))
        return added

    def _is_tied_to(self, note: Element, tone: Tone) -> bool:
        """Tell whether a tie is drawn to a note. One into a second ending is not."""
        return (note, "stop") in self._ties and (tone in self._tied or tone in self._tied_over)

    def _correct(self, sign: Element, alter: Alter, cancels: bool) -> None:
        """Make a sign one that fits its note and can be drawn. It ``cancels`` a sharp or flat."""
        name = read_sign(sign) or ""
        if is_glyph(name) and not _outline(name):
            drawn = (n for n, code in ACCIDENTALS.items() if code == code_of(name))
            name = next(drawn, (sign.text or "").strip())
        fits = abs(float(size_on(name, alter) - alter)) <= (50 if name in FAMILIES else 49)
        if not (fits and (name in ACCIDENTALS or _outline(name))):
            name = sign_for(alter, self._family) or ""
        sign.text = "sharp" if is_glyph(name) else name
        sign.attrib.pop("smufl", "")
        if (outline := _outline(name)) and (record := record_of(name)):
            added = int(size_on(name, alter) - record.size)
            joined = record.is_just and not record.sharps and (added or cancels)
            beside = ACCIDENTALS.get(sign_for(added) or "", "") if joined else ""
            sign.attrib.update({"outline": outline, "beside": beside, "smufl": name})
        if not name:  # beyond the triple signs; the proofreader reports the note
            remove(sign)
        if sign.attrib.pop("editorial", "") == "yes" and sign.get("parentheses") != "yes":
            sign.set("bracket", "yes")  # Verovio would put it above the staff
