"""Finding a part's page turns in its PDF, and timing their rests, with none of our code."""

import re
import subprocess
from typing import NamedTuple

from lxml import etree

ENOUGH = 2  # seconds


class PrintedTurn(NamedTuple):
    after: str  # the number of the page's last bar
    bars: int  # of rest, at the end of the page
    seconds: float  # that those bars last
    marked: bool  # with "V.S."

    @property
    def good(self):
        return self.bars >= 1 and self.seconds >= ENOUGH


def is_wind(name):
    """Tell by its file's name whether an orchestral part is for wind, brass or percussion."""
    return not re.search(r"Viol|Harp|Celesta|-(Contrabass|Soprano|Alto|Tenor|Bass)(-solo)?$", name)


def read_pages(pdf):
    """Return the number of each page's first bar, and whether the page says "V.S."."""
    command = ["pdftotext", "-bbox", "-", "-"]
    text = subprocess.run(command, input=pdf, capture_output=True, check=True).stdout
    pages = []
    for page in etree.fromstring(text, etree.XMLParser(recover=True)).iter("{*}page"):
        # Bar numbers are the smallest figures at the left margin, under the running head.
        figures = [
            (round(float(word.get("yMax")) - top), top, word.text)
            for word in page
            if word.text and word.text.strip("()").isdigit()
            if float(word.get("xMin")) < 50 and (top := float(word.get("yMin"))) > 32
        ]
        pages.append(
            (min(figures)[2] if figures else None, any(word.text == "V.S." for word in page))
        )
    return pages


def printed_turns(root, pdf):
    """Return the turns after the music of pages 1, 3, 5 and so on, and the number of pages."""
    numbers, rests, tempo, divisions, bars, seconds = [], {}, 120.0, 1.0, 0, 0.0
    for measure in root.iterfind("part/measure"):
        number = measure.get("number")
        name = f"({numbers[-1]})" if numbers and measure.get("implicit") == "yes" else number
        rests[name] = (numbers[-1] if numbers else "", bars, seconds)
        numbers.append(number)
        tempo = float([tempo, *measure.xpath(".//sound/@tempo")][-1])
        divisions = float(measure.findtext("attributes/divisions") or divisions)
        length = measure.xpath("sum(note[not(chord)]/duration | forward/duration)")
        length -= measure.xpath("sum(backup/duration)")
        if measure.xpath("note[not(rest or cue)]"):
            bars, seconds = 0, 0.0
        else:
            bars, seconds = bars + 1, seconds + 60 * length / divisions / tempo
    pages = read_pages(pdf)
    pairs = zip(pages[::2], pages[1::2], strict=False)
    turns = [PrintedTurn(*rests[then], marked) for (bar, marked), (then, _) in pairs if bar]
    return turns, len(pages)
