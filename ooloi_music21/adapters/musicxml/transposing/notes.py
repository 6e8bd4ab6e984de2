"""A ``<note>`` as the page sees it, and writing its new pitch and accidental."""

from functools import lru_cache

from lxml import etree

from ....notation.tones import Tone
from ....transposition.apply import Neighbour, WrittenNote
from ..document import Element
from ..editing import NOTE_ORDER, drop_attributes, insert_in_order, make, remove
from ..elements import BadValue, alter_text

_ROLES = ("cautionary", "editorial", "parentheses", "bracket")
_STALE = frozenset(("default-y", "bezier-x", "bezier-y", "bezier-x2", "bezier-y2"))


class XmlNote(WrittenNote):
    note: Element
    step_element: Element
    alter_element: Element | None = None
    octave_element: Element | None = None
    accidental: Element | None = None
    stem_element: Element | None = None
    text: Element | None = None
    dots: tuple[Element, ...] = ()
    notations: tuple[Element, ...] = ()
    placed: tuple[Element, ...] = ()  # marks on the note that have attributes
    signs: tuple[tuple[Neighbour, Element], ...] = ()  # where each neighbour's sign is, or would go
    technical: tuple[Element, ...] = ()

    def read_sign(self, accidental: Element) -> None:
        self.sign = (accidental.text or "").strip() or None
        self.editorial = any(
            name in _ROLES and value == "yes" for name, value in accidental.items()
        )


@lru_cache(maxsize=4096)
def _texts(tone: Tone) -> tuple[str, str, str]:
    if not 0 <= tone.octave <= 9:
        raise BadValue(
            f"a note would become {tone.name}, past MusicXML's limit of octaves 0 to 9. "
            "Move it by less, or the other way."
        )
    return tone.step, alter_text(tone.alter), str(tone.octave)


def write_notes(heads: list[XmlNote]) -> None:
    for head in heads:
        old, new = head.tone, head.new_tone
        if head.new_sign != head.sign:
            _write_sign(head)
        if new.diatonic_step != old.diatonic_step or (
            head.middles and head.middles[0] != head.middles[1]
        ):
            head.note.attrib.pop("default-y", "")
            if head.stem_element is not None and head.stem_element.keys():
                drop_attributes(head.stem_element, ("default-y", "relative-y"))
            if head.accidental is not None or head.dots or head.placed:
                _drop_positions(head)
        if new == old:
            continue
        letter, alter, octave = _texts(new)
        if (new.diatonic_step - old.diatonic_step) % 7:
            head.step_element.text = letter
        if new.diatonic_step // 7 != old.diatonic_step // 7 and head.octave_element is not None:
            head.octave_element.text = octave
        element = head.alter_element
        # Without an <alter>, a microtonal sign would be taken to give the pitch.
        if new.alter or head.reads != "natural":
            if element is None:
                element = etree.SubElement(head.note, "alter")  # cheaper than a loose element
                element.text, element.tail = alter, head.step_element.tail
                head.step_element.addnext(element)
            elif new.alter != old.alter:
                element.text = alter
        elif element is not None and (pitch := element.getparent()) is not None:
            pitch.remove(element)


def _drop_positions(head: XmlNote) -> None:
    """Heights measured for the old note would draw its marks in the wrong place."""
    for element in (head.accidental, *head.dots, *head.placed):
        if element is not None:
            drop_attributes(element, _STALE)


def _write_sign(head: XmlNote) -> None:
    if head.accidental is None:
        insert_in_order(head.note, make("accidental", head.new_sign), NOTE_ORDER)
    elif head.new_sign is None:
        remove(head.accidental)
    else:
        set_sign(head.accidental, head.new_sign)


def set_sign(element: Element, sign: str) -> None:
    element.text = sign
    element.attrib.pop("smufl", "")  # it names the old sign's glyph
