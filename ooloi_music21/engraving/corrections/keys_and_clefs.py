"""Writing every key signature and clef of the MEI anew, from the MusicXML.

Verovio's reader gives every staff the top staff's change of key, and moves a change within a bar
to its start. Where a staff has several voices, it puts clefs at the wrong times.
"""

from fractions import Fraction
from itertools import pairwise

from ...adapters.musicxml.document import Element
from ...adapters.musicxml.elements import read_clef, staff_of
from ...adapters.musicxml.reading.view import PartView
from ...notation.accidentals import sign_for
from ...notation.clefs import Clef
from ...notation.keys import Key, KeyAccidental
from ...notation.staff_settings import Position, StaffSetting
from ...pitch.strings import LETTERS
from ..signs import ACCIDENTALS
from .mei import ID, MEI, Music, ancestor, detach, hidden_tuplet, make_mei, space

_GROUPS = tuple(MEI + tag for tag in ("chord", "bTrem", "fTrem", "tabGrp"))
_BARLINES = {
    "forward": "rptstart", "backward": "rptend", "light-light": "dbl", "light-heavy": "end",
    "dashed": "dashed", "dotted": "dotted", "none": "invis",
}  # fmt: skip
_CUE_CLEF = "attributes/clef[@size = 'cue' and @after-barline = 'yes' and @number = $staff]"
_MOST_FIFTHS = 7  # Verovio draws a larger key with both a single and a double sign on a letter


def write_keys_and_clefs(music: Music, measures: PartView, staves: range) -> None:
    """Write the keys and clefs of a part's staves."""
    for index, number in enumerate(staves):
        staff = _Staff(music, measures, index + 1, number)
        moments = [(moment.at, moment.staves[index]) for moment in measures.settings.moments]
        staff.open(moments[0][1])
        for (_, old), (at, new) in pairwise(moments):
            if moments[0][1].clef.sign != "TAB" and new.clef.sign != "TAB":
                staff.change(at, old, new)
        for barline in measures.part.element.xpath("measure/barline[@location='middle']"):
            staff.add_barline(barline)


def _clef(clef: Clef) -> Element:
    if clef.sign == "percussion":
        return make_mei("clef", shape="perc")
    if clef.sign == "TAB":
        return make_mei("clef", shape="TAB", line=clef.line or 5)
    if not clef.shows_pitch:  # the notes stand as under a treble clef
        return make_mei("clef", shape="G", line=2)
    element = make_mei("clef", shape=clef.sign, line=clef.line)
    if clef.octave:
        element.set("dis", str(7 * abs(clef.octave) + 1))
        element.set("dis.place", "above" if clef.octave > 0 else "below")
    return element


def _shown_key(setting: StaffSetting) -> Key:
    return Key() if setting.clef.sign in ("percussion", "TAB") else setting.key


def _accidentals(key: Key) -> tuple[KeyAccidental, ...]:
    if key.fifths is None:
        return key.accidentals
    order = (3, 0, 4, 1, 5, 2, 6)[:: 1 if key.fifths > 0 else -1]
    return tuple(KeyAccidental(each, key.alters[each]) for each in order if key.alters[each])


def _is_usual(key: Key) -> bool:
    return not any(key.alters) or (key.fifths is not None and abs(key.fifths) <= _MOST_FIFTHS)


def _key(key: Key) -> Element:
    if _is_usual(key):
        fifths = key.fifths or 0
        return make_mei("keySig", sig=f"{abs(fifths)}{'s' * (fifths > 0)}{'f' * (fifths < 0)}")
    return _listed(_accidentals(key))


def _listed(accidentals: tuple[KeyAccidental, ...]) -> Element:
    element = make_mei("keySig")
    for letter, alter, sign in accidentals:
        if code := ACCIDENTALS.get(sign or "") or ACCIDENTALS.get(sign_for(alter) or ""):
            glyph = {"glyph_auth": "smufl", "glyph_num": f"U+{code}"}
            side = "s" if alter > 0 else "f"  # which chooses the octave
            element.append(make_mei("keyAccid", pname=LETTERS[letter].lower(), accid=side, **glyph))
    return element


class _Staff:
    """Places the keys and clefs of one staff."""

    def __init__(self, music: Music, measures: PartView, own: int, number: int) -> None:
        self._music, self._measures = music, measures
        self._own = own  # within its part
        self._number = number  # within the score

    def open(self, setting: StaffSetting) -> None:
        clef = setting.clef
        if self._measures.all and self._add_cue_clef(0, clef):  # the player's own comes first
            clef = read_clef(self._measures.all[0].xpath(f"*/clef[not(@number != {self._own})]")[0])
        for definition in self._music.score_def.iterfind(f".//{MEI}staffDef[@n='{self._number}']"):
            # Verovio turns tablature upside down if its first string is not the highest.
            if definition.get("notationtype") == "tab.lute.italian":
                definition.set("notationtype", "tab.guitar")
            definition.extend([_clef(clef), _key(_shown_key(setting))])

    def change(self, at: Position, old: StaffSetting, new: StaffSetting) -> None:
        index, onset = at
        if onset and onset >= self._measures.timeline(index).length:
            index, onset = (index + 1, 0) if index + 1 < len(self._measures.all) else at
        differs = _clef(old.clef).items() != _clef(new.clef).items()
        if differs and (onset or not self._add_cue_clef(index, new.clef)):
            if onset:
                self._insert(index, onset, _clef(new.clef))
            elif self._ends_in_grace_notes(index - 1):  # a clef there would stand before them
                self._at_barline(index, _clef(new.clef))
            else:
                self._insert(index - 1, self._measures.timeline(index - 1).length, _clef(new.clef))
        before, after = _shown_key(old), _shown_key(new)
        if before.alters == after.alters:
            return
        if not any(after.alters) and (onset or not _is_usual(before)):
            # Verovio would draw nothing here. The blank key keeps the naturals off later lines.
            naturals = tuple(each._replace(sign="natural") for each in _accidentals(before))
            self._insert(index, onset, _listed(naturals))
            self._insert(index, onset, make_mei("keySig", sig=0, visible="false"))
        elif onset:
            self._insert(index, onset, _key(after))
        else:
            self._at_barline(index, _key(after))

    def add_barline(self, barline: Element) -> None:
        """Add a barline within a measure, which Verovio's reader skips."""
        if (index := self._measures.index_of(barline)) is not None:
            style = barline.xpath("string(repeat/@direction)") or barline.findtext("bar-style")
            sign = make_mei("barLine", form=_BARLINES.get(style or "", "single"))
            self._insert(index, self._measures.timeline(index).onsets[barline], sign)

    def _add_cue_clef(self, index: int, clef: Clef) -> bool:
        """Put a cue's clef after the barline, in every voice. Tell whether there is one."""
        source, name = self._measures.all[index], f"cue{self._number}-{index}"
        measure = self._music.made_from(source)
        if measure is None or not source.xpath(_CUE_CLEF, staff=self._own):
            return False
        length = Fraction(self._measures.timeline(index).length)
        for count, layer in enumerate(measure.findall(f"{MEI}staff[@n='{self._number}']/*")):
            for rest in layer.findall(f"{MEI}mRest"):  # it would leave a gap before the clef
                rest.tag, rest.attrib["dur"] = f"{MEI}rest", "1"
                layer.extend([space(length / 4), tuplet := hidden_tuplet(16 / (3 * length))])
                tuplet.append(rest)
            layer.insert(0, sign := _clef(clef))
            sign.set(*(("sameas", f"#{name}") if count else (ID, name)))
        return True

    def _ends_in_grace_notes(self, index: int) -> bool:
        timed = self._measures.timeline(index)
        graces = self._measures.all[index].iterfind("note[grace]")
        return not timed.length or any(timed.onsets[note] == timed.length for note in graces)

    def _at_barline(self, index: int, sign: Element) -> None:
        if (measure := self._music.made_from(self._measures.all[index])) is not None:
            self._music.staff_changes(measure, self._number).append(sign)

    def _insert(self, index: int, onset: int | Fraction, sign: Element) -> None:
        """Put a sign into a voice of this staff at a time, or else into a voice of its own."""
        measure = self._music.made_from(self._measures.all[index])
        if measure is None or (staff := measure.find(f"{MEI}staff[@n='{self._number}']")) is None:
            return
        timed = self._measures.timeline(index)
        for note in self._measures.all[index].iterchildren("note"):
            event, start = self._music.made_from(note), timed.onsets[note]
            if event is None or event.tag == f"{MEI}mSpace" or staff_of(note) != self._own:
                continue
            if ancestor(event, "staff") is not staff:
                continue
            group = [event, *event.iterancestors(*_GROUPS)][-1]
            if start == onset:
                group.addprevious(sign)
                break
            if onset == timed.length == start + timed.lengths[note]:
                ancestor(event, "layer").append(sign)
                break
        else:
            for empty in staff.findall(f"{MEI}layer[{MEI}mSpace]"):
                detach(empty)
            voices = [int(layer.get("n", 1)) for layer in staff]
            staff.append(layer := make_mei("layer", n=max(voices, default=0) + 1))
            layer.extend([space(Fraction(onset)), sign] if onset else [sign])
        # Verovio carries on with the clef of the last voice, even if that is not the latest.
        if sign.tag == f"{MEI}clef" and len(staff.findall(f".//{MEI}clef")) > 1:
            sign.set(ID, name := f"clef{self._number}-{index}-{float(onset)}")
            staff[-1].append(make_mei("clef", sameas=f"#{name}"))
