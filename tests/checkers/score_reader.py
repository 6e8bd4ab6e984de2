"""Read a MusicXML file's notes: how each sounds, and whether its printed signs say the same."""

import zipfile
from collections import defaultdict
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path

from lxml import etree

LETTERS = "CDEFGAB"
NATURALS = (0, 2, 4, 5, 7, 9, 11)
SIGNS = {
    "natural": 0, "sharp": 1, "flat": -1, "natural-sharp": 1, "natural-flat": -1,
    "double-sharp": 2, "sharp-sharp": 2, "flat-flat": -2, "triple-sharp": 3, "triple-flat": -3,
    "quarter-sharp": 0.5, "quarter-flat": -0.5,
    "three-quarters-sharp": 1.5, "three-quarters-flat": -1.5,
}  # fmt: skip


@dataclass
class Note:
    where: str
    element: etree._Element
    measure: int  # counted from 0
    onset: Fraction  # in quarter notes from the barline
    letter: int  # written, in letter steps above C0
    alter: float
    sounding: float | None  # MIDI number; None for a drum, or where only a microtonal sign tells
    misread: bool  # the key signature and printed signs tell a player another pitch
    drum: bool  # a slash, or under a percussion clef: the pitch may be only a place on the staff
    staff: str
    clef: str | None  # the clef's sign
    shown: float | None  # the alteration that the printed signs give; None after an unknown sign


def load(path):
    """Return the root element of a .musicxml or .mxl file."""
    parser = etree.XMLParser(resolve_entities=False, no_network=True)
    if not zipfile.is_zipfile(path):
        return etree.fromstring(Path(path).read_bytes(), parser)
    with zipfile.ZipFile(path) as archive:
        container = etree.fromstring(archive.read("META-INF/container.xml"))
        name = container.find(".//{*}rootfile").get("full-path")
        return etree.fromstring(archive.read(name), parser)


def read(root):
    """Return the pitched notes, the chord symbols' sounding tones, and the measures' lengths."""
    notes, chord_tones, lengths = [], [], defaultdict(Fraction)
    for part in root.findall("part"):
        divisions, state = Fraction(1), _PartState()
        for index, measure in enumerate(part.findall("measure")):
            where = f"part {part.get('id')} measure {measure.get('number')}"
            events, length, divisions = _timeline(measure, divisions)
            lengths[index] = max(lengths[index], length)
            state.accidentals.clear()
            for onset, element in events:
                if element.tag == "attributes":
                    state.update(element)
                elif element.tag == "harmony":
                    chord_tones += [(where, tone) for tone in state.chord_tones(element)]
                elif element.find("pitch") is not None:
                    notes.append(state.note(element, where, index, onset))
    return notes, chord_tones, lengths


class _PartState:
    """What is in force on each staff of a part. The staff ``None`` stands for all of them."""

    def __init__(self):
        self.keys, self.transpositions, self.clefs = {}, {}, {}
        self.accidentals = {}  # printed earlier in the bar, by (staff, step, octave)

    def update(self, attributes):
        for key in attributes.findall("key"):
            _set_for_staff(self.keys, key, _key_alters(key))
            self.accidentals.clear()
        for transpose in attributes.findall("transpose"):
            semitones = _number(transpose, "chromatic") + 12 * _number(transpose, "octave-change")
            _set_for_staff(self.transpositions, transpose, float(semitones))
        for clef in attributes.findall("clef"):
            self.clefs[clef.get("number", "1")] = clef.findtext("sign")

    def chord_tones(self, harmony):
        """Yield the sounding root and bass, in semitones above C."""
        to_sounding = _for_staff(self.transpositions, _staff(harmony), 0)
        for tone in harmony.iter("root", "bass"):
            step = (tone.findtext(f"{tone.tag}-step") or "").strip()
            if step and harmony.findtext("kind") != "none":
                alter = float(_number(tone, f"{tone.tag}-alter"))
                yield NATURALS[LETTERS.index(step)] + alter + to_sounding

    def note(self, element, where, measure, onset):
        pitch, staff = element.find("pitch"), _staff(element)
        step, octave = pitch.findtext("step").strip(), int(_number(pitch, "octave"))
        alter, clef = float(_number(pitch, "alter")), self.clefs.get(staff)
        sign = (element.findtext("accidental") or "").strip()
        if sign:
            self.accidentals[staff, step, octave] = SIGNS.get(sign)
        in_key = _for_staff(self.keys, staff, {}).get(step, 0)
        shown = self.accidentals.get((staff, step, octave), in_key)
        signs_do_not_apply = (
            shown is None
            or alter * 2 % 1 != 0
            or abs(alter) > 3
            or element.get("print-object") == "no"
            or clef in ("TAB", "percussion")
            or (not sign and element.find("tie[@type='stop']") is not None)
        )
        misread = not signs_do_not_apply and shown != alter
        drum = clef == "percussion" or element.findtext("notehead") == "slash"
        sounding = 12 * (octave + 1) + NATURALS[LETTERS.index(step)] + alter
        sounding += _for_staff(self.transpositions, staff, 0)
        if drum or (alter % 1 == 0 and (shown is None or shown % 1)):
            sounding = None
        letter = 7 * octave + LETTERS.index(step)
        pitch_fields = (letter, alter, sounding, misread, drum)
        return Note(where, element, measure, onset, *pitch_fields, staff, clef, shown)


def _timeline(measure, divisions):
    """Return the measure's (onset, element) pairs in time order, its length and divisions."""
    events, now, last, end = [], Fraction(0), Fraction(0), Fraction(0)
    for child in measure:
        if child.tag == "attributes":
            divisions = _number(child, "divisions") or divisions
            events.append((now, 0, child))
        elif child.tag == "harmony":
            events.append((now, 2, child))
        elif child.tag == "note":
            if child.find("chord") is None:
                last, now = now, now + _number(child, "duration") / divisions
            events.append((last, 1 if child.find("grace") is not None else 2, child))
        elif child.tag in ("backup", "forward"):
            now += _number(child, "duration") / divisions * (-1 if child.tag == "backup" else 1)
            now = max(now, Fraction(0))  # some files back up past the barline
        end = max(end, now)
    events.sort(key=lambda event: event[:2])
    return [(onset, element) for onset, _, element in events], end, divisions


def _number(element, path):
    return Fraction((element.findtext(path) or "").strip() or "0")


def _staff(element):
    return (element.findtext("staff") or "1").strip()


def _key_alters(key):
    """Return the alteration that a key signature gives each letter."""
    if key.find("fifths") is None:
        steps = [step.text.strip() for step in key.findall("key-step")]
        alters = [float(alter.text) for alter in key.findall("key-alter")]
        return dict(zip(steps, alters, strict=False))
    fifths = int(_number(key, "fifths"))
    return {letter: (fifths - place + 6) // 7 for place, letter in enumerate("FCGDAEB")}


def _set_for_staff(table, element, value):
    if element.get("number") is None:
        table.clear()
    table[element.get("number")] = value


def _for_staff(table, staff, default):
    return table.get(staff, table.get(None, default))
