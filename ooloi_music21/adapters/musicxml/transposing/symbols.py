"""Everything besides the notes that holds or implies a pitch."""

from ....notation.accidentals import PLAIN
from ....notation.ornaments import NEIGHBOURS, marked_neighbours
from ....notation.tones import Tone
from ....pitch.strings import LETTERS
from ....transposition.apply import Neighbour, NoteMover
from ....transposition.chord_symbols import rename
from ....transposition.pitch_in_text import names_a_pitch, text_remark
from ..document import Element
from ..editing import insert, make, remove
from ..elements import alter_of, alter_text, letter_of, staff_of
from .figured_bass import FiguredBass
from .frets import Tablature
from .notes import XmlNote, set_sign


class SymbolMover:
    """Follows one part's marks: ``read`` before the page places a bar, ``write`` after."""

    def __init__(self, page: NoteMover, part: Element) -> None:
        self.fretted = False  # frets go chord by chord, so their bars must be timed
        self._page = page
        self._figures = FiguredBass(page)
        self._tablature = Tablature(page, part)
        self._marked: list[XmlNote] = []

    @property
    def waiting(self) -> bool:
        return bool(self._figures.waiting)

    def read_notations(self, head: XmlNote) -> None:
        ornaments: list[tuple[Element, list[Element]]] = []
        loose: list[Element] = []
        for notations in head.notations:
            for element in notations.iterdescendants("*"):
                tag = element.tag
                if element.keys():
                    head.placed += (element,)
                if tag == "tied":
                    if element.get("type") == "stop":
                        head.tied = True
                elif tag in NEIGHBOURS:
                    if tag != "wavy-line" or (not ornaments and element.get("type") == "start"):
                        ornaments.append((element, []))
                elif tag == "accidental-mark":
                    inside = ornaments and element.getparent() is not notations
                    (ornaments[-1][1] if inside else loose).append(element)
                elif tag == "technical":
                    head.technical += tuple(element.iterchildren("*"))
                    self.fretted |= element.find("fret") is not None
        if ornaments or loose:
            self._read_ornaments(head, ornaments, loose)
        if head.technical or head.neighbours:
            self._marked.append(head)

    def _read_ornaments(
        self, head: XmlNote, ornaments: list[tuple[Element, list[Element]]], loose: list[Element]
    ) -> None:
        if ornaments and not ornaments[-1][1]:
            ornaments[-1][1].extend(loose)  # some programs write the sign beside the ornament
        else:
            for mark in loose:  # an editor's sign above the note itself
                self._add_neighbour(head, 0, mark)
        for ornament, signs in ornaments:
            name = str(ornament.tag)
            ways = marked_neighbours(name, [sign.get("placement") for sign in signs])
            for way, sign in zip(ways, signs, strict=True):
                self._add_neighbour(head, way, sign)
            for way in NEIGHBOURS[name]:
                if way not in ways and ornament.get("trill-step") is None:
                    self._add_neighbour(head, way, ornament)

    @staticmethod
    def _add_neighbour(head: XmlNote, steps: int, holder: Element) -> None:
        sign = (holder.text or "").strip() if holder.tag == "accidental-mark" else None
        neighbour = Neighbour(steps, sign)
        head.neighbours += (neighbour,)
        head.signs += ((neighbour, holder),)

    def read(self, marks: list[Element], heads: list[XmlNote]) -> list[Element]:
        """Attach a bar's figures to their notes, and return the marks that stand alone."""
        self._figures.read([mark for mark in marks if mark.tag == "figured-bass"], heads)
        return [mark for mark in marks if mark.tag != "figured-bass"]

    def move(self, mark: Element) -> None:
        if mark.tag == "staff-details":
            self._tablature.read_tuning(mark)
            return
        if mark.tag == "words" and not names_a_pitch(mark.text or ""):
            return
        staff = staff_of(next(mark.iterancestors("direction"), mark))
        step = self._page.step(staff)
        if step.move.is_octaves:
            return
        if mark.tag == "harmony":
            from .harmony import move_harmony

            move_harmony(mark, step, self._page, self._tablature.neck.tunings.get(staff))
        elif mark.tag == "words":
            self._page.remarks.add(text_remark(mark.text or ""))
        elif mark.tag == "harp-pedals":
            self._move_pedals(mark, staff)
        elif mark.tag == "scordatura":
            self._page.remarks.add("the scordatura was left as it is. Check it in the new key.")

    def _move_pedals(self, diagram: Element, staff: int) -> None:
        from ....transposition.harp import move_pedals

        tunings = diagram.findall("pedal-tuning")
        pedals = [
            Tone(
                letter_of(tuning.findtext("pedal-step"), "pedal-step"),
                alter_of(tuning.findtext("pedal-alter"), "pedal-alter"),
            )
            for tuning in tunings
        ]
        moved, true = move_pedals(pedals, self._page.step(staff).move)
        for tuning, tone in zip(tunings, moved, strict=False):
            for child in tuning.iterchildren("pedal-step", "pedal-alter"):
                is_step = child.tag == "pedal-step"
                child.text = LETTERS[tone.diatonic_step] if is_step else alter_text(tone.alter)
        for tuning in tunings[len(moved) :]:
            remove(tuning)
        if not true:
            self._page.remarks.add("no pedal setting gives all the harp's new pitches. Check it.")

    def write(self, heads: list[XmlNote]) -> None:
        self._figures.write()
        for head in heads:
            if head.text is not None and head.new_tone != head.tone:
                self._rename_notehead(head, head.text)
            if head.step.old.clef.sign == "percussion" and head.new_tone != head.tone:
                self._page.remarks.add("notes under a percussion clef have pitches, so they moved.")
        if self._marked:
            for head in self._marked:
                _write_ornament_signs(head)
            self._tablature.refret(self._marked)
            self._marked = []

    def finish(self) -> None:
        self._figures.finish()

    def _rename_notehead(self, head: XmlNote, holder: Element) -> None:
        text, sign = holder.find("display-text"), holder.find("accidental-text")
        renamed = (
            None if text is None else rename((text.text or "?").strip(), head.tone, head.new_tone)
        )
        if text is None or renamed is None:
            self._page.remarks.add("the text in a notehead is no note name, and was left as it is.")
            return
        text.text, has_sign = renamed
        # A bare letter on an altered note shows that this score leaves the signs out.
        wanted = not has_sign and (sign is not None or not head.tone.alter)
        new_sign = PLAIN.get(int(head.new_tone.alter)) if wanted and head.new_tone.alter else None
        if sign is None and new_sign:
            insert(holder, holder.index(text) + 1, make("accidental-text", new_sign))
        elif sign is not None and new_sign:
            set_sign(sign, new_sign)
        elif sign is not None:
            remove(sign)


def _write_ornament_signs(head: XmlNote) -> None:
    for neighbour, holder in reversed(head.signs):
        if neighbour.new_sign is None or neighbour.new_sign == neighbour.sign:
            continue
        if holder.tag == "accidental-mark":
            set_sign(holder, neighbour.new_sign)
        elif (parent := holder.getparent()) is not None:
            index = parent.index(holder) + 1
            # After any sign that it has, so that an unplaced one stays the upper.
            while index < len(parent) and parent[index].tag in ("accidental-mark", "wavy-line"):
                index += 1
            placement = "above" if neighbour.steps > 0 else "below"
            insert(parent, index, make("accidental-mark", neighbour.new_sign, placement=placement))
