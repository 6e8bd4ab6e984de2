"""Accidentals that Verovio would leave out: those it is not given, and those it does not know."""

from bisect import bisect_right

from lxml import etree

from ...adapters.musicxml.document import Element, Part
from ...adapters.musicxml.editing import NOTE_ORDER, insert_in_order, make
from ...adapters.musicxml.elements import read_pitch, staff_of
from ...adapters.musicxml.part_settings import read_settings
from ...adapters.musicxml.timing import Measures, is_tied_to, supplied_alters
from ...notation.accidentals import sign_for
from ...notation.tones import Alter
from .glyphs import SVG

# SMuFL's names for the signs that Verovio's reader skips or mistakes.
_GLYPHS = {
    **{f"sharp-{commas}": f"accidental{commas}CommaSharp" for commas in (1, 2, 3, 5)},
    **{f"flat-{commas}": f"accidental{commas}CommaFlat" for commas in (1, 2, 3, 4)},
    "slash-quarter-sharp": "accidentalKucukMucennebSharp",
    "slash-sharp": "accidentalBuyukMucennebSharp",
    "arrow-up": "accidentalQuarterToneSharpNaturalArrowUp",
    "arrow-down": "accidentalQuarterToneFlatNaturalArrowDown",
}
# Its fonts have no double sign with an arrow, so we draw the arrow: from this point of the sign,
# and this way. A staff space is 250, and y runs downwards.
_ARROWS = {
    "double-sharp-up": (138, -30, -1),
    "double-sharp-down": (138, 30, 1),
    "flat-flat-up": (14, -250, -1),
    "flat-flat-down": (14, 100, 1),
}


def add_missing_signs(part: Part) -> None:
    moments = read_settings(part).outline.moments
    starts = [moment.at for moment in moments]
    supplied, measures = supplied_alters(part), Measures(part)
    for index in range(len(measures.all)):
        with measures.reading(index) as measure:
            if measure.find("note/pitch") is None:
                continue
            timed = measures.timeline(index)
            in_force: dict[tuple[int, int], Alter] = {}
            for child in timed.in_time_order():
                if child.find("key") is not None:
                    in_force.clear()
                if (pitch := child.find("pitch")) is None or child.get("print-object") == "no":
                    continue
                staves = moments[bisect_right(starts, (index, timed.onsets[child])) - 1].staves
                staff, tone = staff_of(child), read_pitch(pitch)
                setting = staves[min(max(staff, 1), len(staves)) - 1]
                alter, spot = supplied.get(child, tone.alter), (staff, tone.diatonic_step)
                read = in_force.get(spot, setting.key.alters[tone.diatonic_step % 7])
                if child.find("accidental") is not None:
                    in_force[spot] = alter
                elif alter != read and setting.clef.shows_pitch and not is_tied_to(child):
                    sign = sign_for(alter)
                    if sign and sign != sign_for(read):
                        insert_in_order(child, make("accidental", sign), NOTE_ORDER)
                        in_force[spot] = alter


def name_rare_signs(root: Element) -> None:
    for number, accidental in enumerate(root.iter("accidental")):
        sign, note = (accidental.text or "").strip(), accidental.getparent()
        if sign in _GLYPHS and accidental.get("smufl") is None:
            accidental.text = "other"
            accidental.set("smufl", _GLYPHS[sign])
        elif sign in _ARROWS and note is not None:
            accidental.text = sign.rpartition("-")[0]
            note.set("id", f"arrow_{sign}_{number}")


def draw_arrows(page: Element) -> None:
    """Complete the signs that ``name_rare_signs`` left without their arrows."""
    for note in page.xpath(".//*[starts-with(@id, 'arrow_')]"):
        arrow = _ARROWS.get(note.get("id").split("_")[1])
        sign = note.find(f"{SVG}g[@class='accid']/{SVG}use")
        if arrow and sign is not None:
            x, y, way = arrow
            outline = f"M{x - 14} {y}v{240 * way}h-70l84 {190 * way}l84 {-190 * way}h-70V{y}z"
            drawn = {"d": outline, "transform": sign.get("transform", ""), "stroke": "none"}
            sign.addnext(etree.Element(f"{SVG}path", drawn))
