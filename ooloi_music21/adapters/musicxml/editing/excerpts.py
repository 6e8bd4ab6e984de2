"""Cutting a MusicXML score down to a movement, or to some ranges of bars."""

from bisect import bisect_right
from collections.abc import Callable
from fractions import Fraction
from functools import partial
from itertools import pairwise

from ....notation.bar_numbers import Spans, find_ranges
from ....notation.movements import heading_number, movement_starts
from ..document import Document, Element, text_of
from ..elements import family_in, number_text, voice_of
from ..movements import page_headings, read_signs
from ..reading.view import PartView, ScoreView
from . import insert, make, opening_attributes, remove
from .accidentals import add_accidentals
from .cent_labels import add_labels, remove_labels
from .edges import restate, separate
from .form import mend_form
from .headings import break_lines, rename, write_title
from .lasting_marks import restate_marks
from .open_lines import mend_lines
from .voices import drop


def keep_bars(document: Document, spans: Spans, tempo: Callable[[int], Fraction | None]) -> None:
    """Remove the other bars. ``tempo`` finds the one that a movement takes over from the last."""
    score, signs = ScoreView(document), read_signs(document.root)
    root, parts, starts = score.root, score.parts, movement_starts(signs)
    ranges = find_ranges(spans, [bar.number for bar in signs], starts, document.name)
    if ranges == [range(len(signs))]:
        return
    labelled = [view.part for view in parts if remove_labels(view.part)]
    movement = bisect_right(starts, ranges[0].start)
    opening, titles = starts[movement - 1], page_headings(root)
    is_even = len({len(part.all) for part in parts}) == 1

    def measure_of(part: int, bar: int) -> int:
        return bar if is_even else score.bars.matching(score.bars.longest, bar, part)

    has_tempo = False
    for before, bars in pairwise([range(0), *ranges]):
        since = starts[bisect_right(starts, bars.start) - 1]
        marks = (since, before.stop, bars.start)
        edges = [[measure_of(part, bar) for bar in marks] for part in range(len(parts))]
        has_tempo |= restate_marks(parts, edges) and not before
    inherited = tempo(movement) if opening and not has_tempo else None
    mend_form(root, signs, starts, {bar for bars in ranges for bar in bars})
    closed = {bars.stop for bars in ranges}.difference(starts)
    for number, part in enumerate(parts):
        own = partial(measure_of, number)
        kept = [range(own(bars.start), own(bars.stop)) for bars in ranges]
        _cut(part, list(filter(None, kept)), set(map(own, closed)))
    for each in labelled:
        add_labels(each, family_in(each))
    first = root.findall("part/measure")[0]
    if inherited is not None:
        opening_attributes(first).addnext(make("sound", tempo=number_text(round(inherited, 6))))
    _drop_credits(root, titles.get(0) if opening else None)
    if opening and opening in titles:
        write_title(first, titles[opening])


def _cut(view: PartView, ranges: list[range], double_bars: set[int]) -> None:
    """Keep some ranges of a part's measures, and open each with the settings in force."""
    measures, in_force = view.all, [view.in_force(bars.start) for bars in ranges]
    _name_instruments(view, ranges)
    held = [[], *(view.in_force(bars.stop) for bars in ranges)]
    for edge in (edge for bars in ranges for edge in (bars.start, bars.stop)):
        if separate(view, edge, edge in double_bars, "pitch", "unpitched"):
            add_accidentals(view, view.settings, [edge])  # a note is no longer tied over
    mend_lines(view, ranges)
    for bars, settings, shown in zip(ranges, in_force, held, strict=False):
        _mend_words(measures[bars.start : bars.stop])
        if bars.stop < len(measures) and measures[bars[-1]].find("note") is not None:
            drop(measures[bars[-1]].xpath("attributes[not(following-sibling::note)]"))  # courtesy
        if bars.start:
            same = [_content(each) for each in shown if each.xpath("../following-sibling::note")]
            restate([each for each in settings if _content(each) not in same], measures[bars.start])
    break_lines(view.part.element, [bars.start for bars in ranges[1:]])
    for index, measure in enumerate(measures):
        if not any(index in bars for bars in ranges):
            remove(measure)
    if not ranges:
        blank = insert(view.part.element, 0, make("measure", number="1"))
        restate(view.in_force(len(measures)), blank)


def _name_instruments(view: PartView, ranges: list[range]) -> None:
    """Head a part with the instrument that its player holds, and name one taken up in a cut."""
    signs = ("instrument-change", "instrument", "transpose", "part-name-display")
    if not (ranges and any(map(view.index_of, view.part.element.iter(*signs)))):
        return  # most players keep one instrument
    start = ranges[0].start
    if start and (names := view.doubling.get(start)):
        rename(view.part.entry, *names)
    for before, bars in pairwise(ranges):
        if (names := view.doubling.get(bars.start)) != view.doubling.get(before[-1]):
            write_title(view.all[bars.start], names[0] if names else view.part.name)


def _content(setting: Element) -> list[object]:
    return [(each.tag, each.items(), (each.text or "").strip()) for each in setting.iter("*")]


def _mend_words(measures: list[Element]) -> None:
    """Remove the hyphens and extender lines that lead out of some measures."""
    verses: dict[tuple[str, str], list[Element]] = {}
    for lyric in (lyric for measure in measures for lyric in measure.iter("lyric")):
        for note in lyric.iterancestors("note"):
            verses.setdefault((voice_of(note), lyric.get("number", "1")), []).append(lyric)
    for lyrics in verses.values():
        while lyrics and lyrics[0].find("text") is None:
            remove(lyrics.pop(0))
        drop(each for lyric in lyrics[-1:] for each in lyric.xpath("extend[@type != 'stop']"))
        syllables = [each for lyric in lyrics for each in lyric.iter("syllabic")]
        for each in syllables[:1]:
            each.text = {"middle": "begin", "end": "single"}.get(each.text or "", each.text)
        for each in syllables[-1:]:
            each.text = {"middle": "end", "begin": "single"}.get(each.text or "", each.text)


def _drop_credits(root: Element, first_title: str | None) -> None:
    """Keep only the first page's credits, without another movement's title."""
    for credit in root.findall("credit"):
        text = text_of(credit, "credit-words")
        is_other = text == first_title and heading_number(text)
        if is_other or credit.get("page", "1").strip() != "1":
            remove(credit)
