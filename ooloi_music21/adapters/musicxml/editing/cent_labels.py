"""Finding and writing a part's cent labels."""

from ....notation.accidentals import Family
from ....notation.cent_labels import LABEL_SIZE, cent_labels, is_label
from ..document import WORDS, Element, Part
from ..reading.timing import states_microtones
from ..reading.view import PartView
from . import insert, make, make_direction, prune


def labels_in(part: Part) -> list[Element]:
    """Return the ``<words>`` that are labels of a part's microtones."""
    found = [words for words in part.element.xpath(WORDS) if is_label(words.text or "")]
    if not (found and states_microtones(part.element)):
        return []
    bent = "false()" if part.in_just_score() else "ancestor::measure//alter[. * 2 mod 1 != 0]"
    return [w for w in found if is_label(w.text or "", w.get("font-size"), bool(w.xpath(bent)))]


def remove_labels(part: Part) -> bool:
    """Remove a part's labels, and tell whether it had any."""
    for words in (labels := labels_in(part)):
        direction = next(words.iterancestors("direction"))
        prune(direction if len(direction.findall("direction-type/*")) == 1 else words)
    return bool(labels)


def add_labels(part: Part, family: Family) -> None:
    """Label the notes of a part that has no labels."""
    notes = PartView(part).tones() if states_microtones(part.element) else ()
    for note, text in cent_labels(notes, family):
        words = make("words", text, **{"font-size": LABEL_SIZE, "font-style": "normal"})
        direction = make_direction(words, placement="above")
        direction.append(make("staff", str(note.staff)))
        first = note.source
        while first.find("chord") is not None and first.getprevious() is not None:
            first = first.getprevious()
        insert(measure := first.getparent(), measure.index(first), direction)
