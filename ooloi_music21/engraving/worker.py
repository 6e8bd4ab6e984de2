"""Verovio, run as a script in a process of its own, where it can chatter or crash unharmed.

Standard input holds a line of JSON options and then MusicXML. Standard output gets each page's
SVG, ended by a NUL.
"""

import json
import os
import re
import sys

NO_VEROVIO = 10  # an exit status
_MULTI_REST = re.compile(r'<measure xml:id="multirest-(\d+)-.*?</measure>', re.DOTALL)


def _with_length(measure: re.Match[str]) -> str:
    return re.sub(r"<mRest\b[^>]*/>", f'<multiRest num="{measure[1]}"/>', measure[0])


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
    music = sys.stdin.buffer.read().decode()
    toolkit.setOptions(options)  # once only: seeding the ids again would repeat them
    toolkit.setInputFrom("musicxml")
    if 'id="multirest-' in music:  # see rests.py
        toolkit.setOptions({"breaks": "none"})
        if not toolkit.loadData(music):
            sys.exit(1)
        music = _MULTI_REST.sub(_with_length, toolkit.getMEI())
        toolkit.setInputFrom("mei")
        toolkit.setOptions({"breaks": options["breaks"]})
    if not toolkit.loadData(music):
        sys.exit(1)
    with pages:
        for number in range(1, toolkit.getPageCount() + 1):
            pages.write(toolkit.renderToSVG(number).encode(errors="replace") + b"\0")


if __name__ == "__main__":
    main()
