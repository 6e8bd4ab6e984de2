"""Verovio, run as a script in a process of its own, where it can chatter or crash unharmed.

Standard input holds a line of JSON options and then MusicXML. Standard output gets each page's
SVG, ended by a NUL.
"""

import json
import os
import sys

from lxml import etree

from ooloi_music21.engraving.corrections import fix_mei

NO_VEROVIO = 10  # an exit status


def main() -> None:
    pages = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # whatever the library prints must not land among the pages
    try:
        import verovio
    except ImportError:
        sys.exit(NO_VEROVIO)

    verovio.enableLog(verovio.LOG_ERROR)
    toolkit = verovio.toolkit()
    options = json.loads(sys.stdin.buffer.readline())
    music = sys.stdin.buffer.read()
    toolkit.setOptions(options)  # once only: seeding the ids again would repeat them
    toolkit.setInputFrom("musicxml")
    toolkit.setOptions({"breaks": "none"})
    if not toolkit.loadData(music.decode()):
        sys.exit(1)
    parser = etree.XMLParser(resolve_entities=False, huge_tree=True)
    mei = etree.fromstring(toolkit.getMEI().encode(), parser)
    fix_mei(mei, etree.fromstring(music, parser))
    toolkit.setInputFrom("mei")
    toolkit.setOptions({"breaks": options["breaks"]})
    if not toolkit.loadData(etree.tostring(mei, encoding="unicode")):
        sys.exit(1)
    with pages:
        for number in range(1, toolkit.getPageCount() + 1):
            pages.write(toolkit.renderToSVG(number).encode(errors="replace") + b"\0")


if __name__ == "__main__":
    main()
