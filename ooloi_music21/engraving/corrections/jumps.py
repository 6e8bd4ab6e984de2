"""Putting the words for jumps and repeats at the barline that they belong to."""

from ...adapters.musicxml.document import Element, Part
from ...adapters.musicxml.editing import make, make_direction, set_child
from ...adapters.musicxml.elements import number_in
from ...adapters.musicxml.movements import text_in
from ...notation.jumps import jump_in, sign_in, times_in
from .lines import DIRECTION_ORDER
from .rhythm import Timelines


def write_repeat_counts(part: Element) -> None:
    """Print "4×" over a repeat sign, unless endings or words tell how often it is played."""
    for repeat in part.xpath("measure/barline[not(ending)]/repeat[@times > 2]"):
        measure = next(repeat.iterancestors("measure"))
        opening = measure.xpath("preceding-sibling::*[barline/repeat/@direction = 'forward'][1]")
        said = (words.text or "" for each in (*opening, measure) for words in each.iter("words"))
        if not any(map(times_in, said)):
            count = make("words", f"{number_in(repeat.get('times')):g}×", justify="right")
            repeat.getparent().addprevious(make_direction(count, placement="above"))
    for repeat in part.xpath("measure/barline/repeat"):
        repeat.attrib.pop("times", "")  # Verovio would play it through that often


def align_jumps(part: Part, timelines: Timelines) -> None:
    """End words such as "To Coda" at their barline. Verovio would write them over the next bar."""
    for kind in part.element.xpath("measure/direction/direction-type[words]"):
        direction, text = kind.getparent(), text_in(kind)
        closes = jump_in(text) or sign_in(text) in ("fine", "to_coda")
        if not (closes or kind.xpath("words/@justify = 'right'")):
            continue
        timed = timelines[direction.getparent()]
        onset = timed.onsets[direction]
        if closes and not onset:  # it still takes effect at the end of the bar
            offset = str(int(timed.length * timed.divisions))
            set_child(direction, "offset", offset, DIRECTION_ORDER)
        elif onset < timed.length:
            continue
        for words in kind.iterchildren("words"):
            words.set("halign", "right")
