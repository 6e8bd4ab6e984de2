"""Figured bass: each figure is a note at a distance above the bass that follows it."""

from ....notation.accidentals import VALUES
from ....notation.keys import move_key
from ....transposition.apply import Neighbour, NoteMover
from ..document import Element
from ..editing import set_child
from .notes import XmlNote

_ORDER = ("prefix", "figure-number", "suffix")
_RAISING = ("plus", "slash", "back-slash", "vertical", "cross")


class FiguredBass:
    def __init__(self, page: NoteMover) -> None:
        self.waiting: list[Element] = []  # figures over a rest belong to the next bass note
        self._page = page
        self._read: list[tuple[Neighbour, Element, str, XmlNote]] = []

    def read(self, groups: list[Element], heads: list[XmlNote]) -> None:
        if not (groups or self.waiting):
            return
        bass = {head.note: head for head in heads if not (head.grace or head.chord)}
        earlier, self.waiting = self.waiting, []
        for group in (*earlier, *groups):
            notes = iter(bass) if group in earlier else group.itersiblings("note")
            head = next((bass[note] for note in notes if note in bass), None)
            if head is None:
                self.waiting.append(group)
                continue
            for figure in group.iterchildren("figure"):
                self._attach(figure, _lowest(head, heads))

    def _attach(self, figure: Element, head: XmlNote) -> None:
        prefix, number, suffix = ((figure.findtext(tag) or "").strip() for tag in _ORDER)
        holder, sign = ("suffix", suffix) if suffix in VALUES else ("prefix", prefix)
        if sign not in VALUES and not number:
            return  # a continuation line, or a bare cross
        if number and not (number.isascii() and number.isdigit() and len(number) < 4):
            self._page.remarks.add("a bass figure is not a number, and was left as it is.")
            return
        steps = int(number or "3") - 1  # a sign alone belongs to the third
        if sign in VALUES:
            neighbour = Neighbour(steps, sign, figure=True)
        elif steps % 7:
            raised = prefix in _RAISING or suffix in _RAISING
            neighbour = Neighbour(steps, None, figure=True, raised=raised)
        else:
            return  # an octave has whatever inflection its bass has
        head.neighbours += (neighbour,)
        self._read.append((neighbour, figure, holder, head))

    def write(self) -> None:
        for neighbour, figure, holder, head in self._read:
            if neighbour.new_sign != neighbour.sign:
                set_child(figure, holder, neighbour.new_sign, _ORDER)
                if neighbour.raised and (figure.findtext("suffix") or "").strip() in _RAISING:
                    set_child(figure, "suffix", None, _ORDER)  # the sign says it all now
            step = head.step
            if move_key(step.old.key._replace(mode=""), step.move).alters != step.new.key.alters:
                self._page.remarks.add(
                    "the signature did not move with the bass, so intervals that the figures "
                    "only imply may need signs."
                )
        self._read = []

    def finish(self) -> None:
        if any(group.find("figure") is not None for group in self.waiting):
            self._page.remarks.add("the last figures have no bass note, and were left as they are.")


def _lowest(head: XmlNote, heads: list[XmlNote]) -> XmlNote:
    lowest = head
    for other in heads[heads.index(head) + 1 :]:
        if not other.chord:
            break
        lowest = min(lowest, other, key=lambda each: each.tone.diatonic_step)
    return lowest
