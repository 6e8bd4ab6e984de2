"""Where a score's movements start. Unless we marked them, it is read from the page."""

import re
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

from ..errors import OoloiError, quote
from .jumps import jump_in, plain_words, sign_in

_ROMAN = ("", "I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX")
NUMERALS = {"X" * (n // 10) + _ROMAN[n % 10]: n for n in range(1, 40)}
# The patterns are compiled on first use, since most scores need none of them.
# "II", "II. Adagio", "No. 2" or "2. Satz". A digit by itself is a fingering.
_NUMBER = (
    r"(?:(?i:movement|mvt|satz|n[or°º])\.? ?)?([IVX]+)(?:$|[.:)]| [-–—A-Z])"
    r"|(?i:movement|mvt|satz|n[or°º])\.? ?(\d\d?)\b|(\d\d?)\. [A-Z]"
)
_TITLE = (
    r"(?:tempo di )?(?:m[ei]nuett?o?|scherzo|finale?|rond(?:o|ò|eau)|roman[zc][ae]|intermezzo"
    r"|cavatina|allemande|courante|sarabande|gavotte|bourr[eé]e|gigue)\b"
)
_TRIO = (
    r"(?:\d+[a-zèé]{0,3} |[iv]+ )?(?:trio|alternativo|musette|double$|minore|maggiore|mineur|majeur"
    rf"|var(?:iation|iazione|iatio)?\d*|{_TITLE} (?:ii|2|2do|secondo)$)\b"
)
_VARIATION = r"\w+ varia(?:tion|zione|tio)$"  # its number is not a movement's
_SECTION = rf"{_TRIO}|coda\b|tempo (?:i|1|primo)$"


@dataclass(slots=True)
class BarSigns:
    """What one bar shows, in any part, that bears on where movements start.

    ``signs`` may hold "time", "key", "tempo", the bar's closing "double", "final" or "repeat"
    barline, "forward" for an opening repeat, and "segno", "coda", "to_coda", "fine", "dacapo" and
    "dalsegno". It holds "start" where the file itself marks a movement.
    """

    number: str
    signs: set[str] = field(default_factory=set)
    words: list[str] = field(default_factory=list)  # from the top staff down

    def with_words(self) -> set[str]:
        """Return the signs, with the jumps and trios that the words ask for."""
        return self.signs.union(*map(_signs_in, self.words)) if self.words else self.signs


class Movement(NamedTuple):
    """A movement's bars, counted from 0 through the whole score, and its heading."""

    bars: range
    heading: tuple[str, ...] = ()  # such as ("II.", "Andante")


def find_movements(bars: Sequence[BarSigns]) -> list[Movement]:
    """Divide a score into its movements. There is always at least one.

    >>> bars = [BarSigns("1"), BarSigns("2", {"final"}), BarSigns("1", words=["II. Adagio"])]
    >>> [(movement.bars, movement.heading) for movement in find_movements(bars)]
    [(range(0, 2), ()), (range(2, 3), ('II. Adagio',))]
    """
    page = _Page(bars)
    bounds = pairwise([*page.starts(), len(bars)])
    return [Movement(range(start, stop), page.heading(start)) for start, stop in bounds]


def movement_starts(bars: Sequence[BarSigns]) -> list[int]:
    """Return the first bar of each movement. It is quicker without the headings."""
    return _Page(bars).starts()


def played_to(bars: Sequence[BarSigns], movement: range) -> range:
    """Return a movement's bars up to the one in which it ends, at a Fine, or before a trio."""
    signs = [bars[bar].with_words() for bar in movement]
    ends = [index + 1 for index, each in enumerate(signs) if "fine" in each]
    if any("dacapo" in each for each in signs[-2:]):
        ends += [index for index, each in enumerate(signs) if index and "trio" in each]
    return movement[: ends[0]] if ends else movement


def repeated(bars: Sequence[BarSigns], starts: Sequence[int]) -> Iterator[tuple[str, range]]:
    """Yield each "repeat", "dacapo" and "dalsegno", with the bars that it goes back over."""
    targets: dict[str, int] = {}
    for bar, signs in enumerate(each.with_words() for each in bars):
        if bar in starts:
            targets = dict.fromkeys(("repeat", "dacapo", "dalsegno"), bar)
        if "forward" in signs or (bar and "repeat" in bars[bar - 1].signs):
            targets["repeat"] = bar
        if "segno" in signs and "dalsegno" not in signs:
            targets["dalsegno"] = bar
        yield from ((sign, range(at, bar + 1)) for sign, at in targets.items() if sign in signs)


def may_have_movements(bars: Sequence[BarSigns]) -> bool:
    """Tell whether any later bar could start a movement, whatever the words over it."""
    numbers = [bar.number for bar in bars]
    return any(restarts(numbers)) or any(_may_start(a.signs, b.signs) for a, b in pairwise(bars))


def _may_start(before: set[str], signs: set[str]) -> bool:
    """Unless its numbers start again, a movement needs a time signature or a final barline.

    After a mere repeat sign, a numeral may be a violin's string.
    """
    return "time" in signs or "start" in signs or "final" in before


def restarts(numbers: Sequence[str]) -> Iterator[int]:
    """Yield the index of each bar at which the numbers start again from 0 or 1."""
    last = 0
    for index, text in enumerate(numbers):
        if text.isdecimal() and len(text) < 9:
            if int(text) < last and int(text) <= 1:
                yield index
            last = int(text)


def heading_number(text: str) -> int | None:
    """Return the number that a heading gives its movement.

    >>> [heading_number(text) for text in ("IV. Finale", "No. 2", "3", "Var. II", "I love")]
    [4, 2, None, None, None]
    """
    found = re.match(_NUMBER, " ".join(text[:100].split()))
    return found and (NUMERALS.get(found[1]) if found[1] else int(found[2] or found[3]))


def is_title(text: str) -> bool:
    """Tell whether a text numbers or names a movement, or a section such as a trio."""
    words = plain_words(text)
    named = re.match(_TITLE, words) or re.match(_SECTION, words)
    return bool(heading_number(text) or named) and not jump_in(text)


def _is_heading(text: str) -> bool:
    """Tell whether a text at the start of a movement is its title or its tempo."""
    from .directions import TextKind, text_kind  # slow to import, and most scores never get here

    if heading_number(text) or is_title(text):
        return True
    kind = text_kind(text)
    return text.lstrip("([ ")[:1].isupper() and kind not in (TextKind.TECHNIQUE, TextKind.JUMP)


class _Page:
    """A score's bars, with the jumps that their words ask for added to their signs."""

    def __init__(self, bars: Sequence[BarSigns]) -> None:
        self._bars = bars
        self._signs = [bar.with_words() for bar in bars]
        self._restarts = set(map(self._with_pickup, restarts([bar.number for bar in bars])))

    def _with_pickup(self, bar: int) -> int:
        """Move a start back to an unnumbered pickup, such as "X1", that follows the barline."""
        unnumbered = bar > 1 and not self._bars[bar - 1].number[:1].isdecimal()
        closes = {"final", "repeat", "double"}
        is_pickup = (
            unnumbered and closes & self._signs[bar - 2] and not closes & self._signs[bar - 1]
        )
        return bar - 1 if is_pickup else bar

    def heading(self, bar: int) -> tuple[str, ...]:
        """Return the headings over a bar. Those of a pickup may stand over the bar after it."""
        opening = self._bars[bar : bar + 2]
        if opening and opening[0].number.isdecimal() and opening[0].number != "0":
            opening = opening[:1]
        texts = (" ".join(text.split()) for each in opening for text in each.words)
        found = dict.fromkeys(filter(_is_heading, texts))
        return tuple(sorted(found, key=lambda text: not heading_number(text)))

    def starts(self) -> list[int]:
        if stated := [bar for bar, signs in enumerate(self._signs) if bar and "start" in signs]:
            return [0, *stated]
        marked = self._marked_starts()
        return sorted({*marked, *self._starts_from_form(marked)})

    def _marked_starts(self) -> list[int]:
        """Return the starts that bar numbers, barlines and headings show."""
        starts, unnumbered = [0], set()
        opening = (text for bar in self._bars[:1] for text in bar.words)
        number = next(filter(None, map(heading_number, opening)), 1)
        for bar in range(1, len(self._bars)):
            before, signs = self._signs[bar - 1], self._signs[bar]
            if not (bar in self._restarts or _may_start(before, signs)):
                continue
            heading = self.heading(bar)
            stated = next(filter(None, map(heading_number, heading)), None)
            if any(
                heading_number(text) and re.match(_VARIATION, plain_words(text)) for text in heading
            ):
                continue
            if stated == number + 1 and self._is_break(bar, heading):
                starts.append(bar)
                number = stated
            elif not self._is_section(bar, heading) and self._looks_like_start(bar, heading):
                starts.append(bar)
                unnumbered.add(bar)
                number = stated or number + 1
        return self._without_trios(starts, unnumbered)

    def _is_break(self, bar: int, heading: tuple[str, ...]) -> bool:
        closed = self._signs[bar - 1] & {"final", "repeat", "double", "dacapo", "dalsegno"}
        has_title = len(heading) > 1 or " " in heading[0]
        return bool(closed) or bar in self._restarts or has_title

    def _is_section(self, bar: int, heading: tuple[str, ...]) -> bool:
        """Tell whether a trio, a variation or a coda starts here."""
        return "coda" in self._signs[bar] or any(
            re.match(_SECTION, plain_words(t)) for t in heading
        )

    def _looks_like_start(self, bar: int, heading: tuple[str, ...]) -> bool:
        before, signs = self._signs[bar - 1], self._signs[bar]
        has_metre, has_heading = "time" in signs, bool(heading) or "tempo" in signs
        if bar in self._restarts:
            if before & {"final", "repeat", "dacapo", "dalsegno"}:
                return has_metre or has_heading or ("final" in before and "key" in signs)
            return has_metre and has_heading  # attacca
        if any(re.match(_TITLE, plain_words(text)) for text in heading):
            return "final" in before or (has_metre and not self._restarts)
        return "final" in before and has_metre and bool(heading) and not self._restarts

    def _without_trios(self, starts: list[int], unnumbered: set[int]) -> list[int]:
        """Drop each start that lies between a jump and its Fine or segno: it is an unnamed trio."""
        kept, before = list[int](), set[str]()
        for start, stop in pairwise([*starts, len(self._bars)]):
            own = set[str]().union(*self._signs[start:stop])
            waiting = not before & {"dacapo", "dalsegno"}
            needs_end = "dacapo" in own and not own & {"fine", "to_coda"}
            needs_segno = "dalsegno" in own and "segno" not in own
            needs_earlier = (needs_end and waiting and before & {"fine", "to_coda"}) or (
                needs_segno and "segno" in before
            )
            # A section with a title, or with a trio of its own, is a movement.
            may_be_trio = start in unnumbered and needs_earlier and "trio" not in own
            if may_be_trio and not any(map(is_title, self.heading(start))):
                before |= own
            else:
                kept.append(start)
                before = own
        return kept

    def _starts_from_form(self, marked: list[int]) -> Iterator[int]:
        """Yield the starts that only a D.C. or a repeat shows, in files that leave out the rest.

        A time signature just after a D.C. starts a movement. If nothing marks any movement, the
        minuet itself starts at the last time signature before its Fine or trio.
        """
        metre = minuet = heading = None
        repeated = opened = False
        for bar, signs in enumerate(self._signs if not self._restarts else ()):
            if bar in marked:
                metre = minuet = heading = None
                repeated = opened = False
            elif "time" in signs:
                after_jump = any("dacapo" in each for each in self._signs[max(bar - 2, 0) : bar])
                is_coda = any("coda" in each for each in self._signs[bar - 1 : bar + 2])
                words = self.heading(bar)
                if self._is_section(bar, words):
                    pass
                elif after_jump and minuet is not None and not is_coda:
                    yield from (bar, minuet) if len(marked) == 1 else (bar,)
                    metre, minuet, heading, repeated = bar, None, None, False
                else:
                    metre, heading = bar, bar if words and repeated else None
            if minuet is None and ("fine" in signs or "trio" in signs):
                minuet = metre or 0
            opened |= "forward" in signs
            if "repeat" in signs:
                # A repeat with no opening sign leads back to the start of its movement.
                if heading is not None and not opened and len(marked) < 3:
                    yield heading
                repeated, opened, heading = True, False, None


def _signs_in(text: str) -> set[str]:
    if jump := jump_in(text):
        return {"dacapo" if jump.segno is None else "dalsegno"}
    return {"trio"} if is_trio(text) else set(filter(None, [sign_in(text)]))


def is_trio(text: str) -> bool:
    """Tell whether a text heads a trio, or a section such as a variation that has a trio's place.

    >>> is_trio("TRIO II."), is_trio("Menuetto II"), is_trio("Trio D.C.")
    (True, True, False)
    """
    words = plain_words(text)
    return bool(re.match(_TRIO, words)) and not re.search(
        r"\b(?:d ?[cs]|capo|segno|tacet)\b", words
    )


def bar_movements(numbers: Sequence[str], starts: Sequence[int]) -> list[int]:
    """Return the movement of each bar, or nothing if the bars' numbers tell them apart.

    >>> bar_movements(["1", "2", "1"], [0, 2]), bar_movements(["1", "2", "3"], [0, 2])
    ([1, 1, 2], [])
    """
    if len(starts) < 2 or next(restarts(numbers), None) is None:
        return []
    return [bisect_right(starts, bar) for bar in range(len(numbers))]


def choose_movement(movements: Sequence[Movement], number: object, location: str) -> Movement:
    """Return a movement by its number from 1. The error for any other value lists them."""
    if type(number) is int and 1 <= number <= len(movements):
        return movements[number - 1]
    listed = "; ".join(
        f"{index} ({', '.join([*map(quote, heading[:2]), f'{len(bars)} measures'])})"
        for index, (bars, heading) in enumerate(movements, 1)
    )
    raise OoloiError(f"{location}: there is no movement {quote(number)}. Choose from: {listed}.")
