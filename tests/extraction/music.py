"""Short scores for the tests of cues and players, in 4/4 unless they say otherwise.

Bars are separated by "|", and "r*12" is twelve bars' rest. A note is as in "F#5:1/2", with its
length in quarter notes if that is not 1; "r" is a rest, "_" a gap, and "C5+E5" a chord. After it
may come "(" and ")" for a slur, "~" for a tie to the next, "^" or "v" for its stem, "." for
staccato, "[" "=" "]" for a beam, and "!" for its accidental. "/" starts another voice. "{a 2}" is
words, and "{p}" or "{^p}" a dynamic below or above. Anything in angle brackets is XML.
"""

import re
from fractions import Fraction

from tests import scores
from tests.checkers.cue_faults import timed_notes
from tests.scores import tag

DIVISIONS = 12
_TYPES = {4: "whole", 2: "half", 1: "quarter", 0.5: "eighth", 0.25: "16th"}
_TOKEN = re.compile(r"\{.*?\}|<([\w-]+)[^>]*>.*?</\1>|\S+")
_NOTE = re.compile(r"(r|_|(?:[A-G][#b]*\d\+?)+)(?::([\d/]+))?(.*)")
_TRIPLET = tag("time-modification", tag("actual-notes", 3) + tag("normal-notes", 2))


def _direction(text):
    mark = text.lstrip("^")
    if re.fullmatch("s?[mpf]+", mark):
        sign, side = tag("dynamics", f"<{mark}/>"), "below" if mark == text else "above"
    elif text in ("crescendo", "stop"):
        sign, side = f'<wedge type="{text}"/>', "below"
    else:
        sign, side = tag("words", text), "above"
    return tag("direction", tag("direction-type", sign), placement=side)


def _notes(heads, length, marks, voice, tied):
    duration = tag("duration", length * DIVISIONS)
    if heads == "_":
        return tag("forward", duration)
    triplet, dotted = length.denominator == 3, length.numerator == 3
    value = _TYPES.get(length * Fraction(3, 2) ** (triplet - dotted))
    xml = ""
    for index, head in enumerate(heads.split("+")):
        ends = ["stop"] * (head in tied) + ["start"] * ("~" in marks)
        notations = "".join(f'<tied type="{end}"/>' for end in ends)
        own = "" if index else marks
        notations += '<slur type="stop"/>' * (")" in own) + '<slur type="start"/>' * ("(" in own)
        notations += tag("articulations", "<staccato/>") * ("." in own)
        pitch = "<rest/>" if head == "r" else re.search("<pitch>.*</pitch>", scores.note(head))[0]
        beam = next(
            (b for sign, b in zip("[=]", ("begin", "continue", "end"), strict=True) if sign in own),
            None,
        )
        xml += tag(
            "note",
            "<chord/>" * bool(index)
            + pitch
            + duration
            + "".join(f'<tie type="{end}"/>' for end in ends)
            + tag("voice", voice)
            + tag("type", value)
            + "<dot/>" * dotted
            + tag("accidental", scores.SIGNS[head[1:-1]] if "!" in marks else None)
            + _TRIPLET * triplet
            + tag("stem", "up" if "^" in marks else "down" if "v" in marks else None)
            + tag("beam", beam)
            + tag("notations", notations or None),
        )
    return xml


def staff(name, music, *opening, time=(4, 4), entry=""):
    """Return a part for ``tests.scores.score``. ``opening`` is its key, clef and so on."""
    music = re.sub(r"r\*(\d+)", lambda found: "|".join(["r:4"] * int(found[1])), music)
    bars, tied = [], {}
    for text in music.split("|"):
        xml, voice, now = "", 1, 0
        for token in (found[0] for found in _TOKEN.finditer(text)):
            if token == "/":
                xml, voice, now = xml + scores.backup(now * DIVISIONS), voice + 1, 0
            elif token[0] in "{<":
                xml += token if token[0] == "<" else _direction(token[1:-1])
            else:
                heads, length, marks = _NOTE.fullmatch(token).groups()
                xml += _notes(heads, Fraction(length or 1), marks, voice, tied.get(voice, ()))
                tied[voice] = heads.split("+") * ("~" in marks)
                now += Fraction(length or 1)
        bars.append(xml)
    keys = "".join(each for each in opening if each.startswith("<key"))
    metre = tag("time", tag("beats", time[0]) + tag("beat-type", time[1]))
    others = (each for each in opening if not each.startswith("<key"))
    bars[0] = scores.attributes(tag("divisions", DIVISIONS), keys, metre, *others) + bars[0]
    return scores.part(name, *bars, entry=entry)


def written(document, path="not(cue)"):
    """Return some of a part's notes in this notation, by bar number, with their accidentals."""
    bars, divisions = {}, int(document.root.findtext(".//divisions"))
    for bar, _, note in timed_notes(document.root.find("part")):
        if not note.xpath(path):
            continue
        head = "r" if note.find("rest") is not None else "x"
        if note.find("pitch") is not None:
            alter = int(note.findtext("pitch/alter", "0"))
            head = f"{note.findtext('pitch/step')}{'#' * alter}{'b' * -alter}"
            head += note.findtext("pitch/octave")
        length = Fraction(note.findtext("duration", "0")) / divisions
        signs = {
            "!": "accidental",
            ")": "*/slur[@type='stop']",
            "(": "*/slur[@type='start']",
            "~": "*/tied[@type='start']",
            ".": "*/*/staccato",
        }
        marks = "".join(sign for sign, where in signs.items() if note.find(where) is not None)
        bars.setdefault(bar + 1, []).append(head + f":{length}" * (length != 1) + marks)
    return {bar: " ".join(notes) for bar, notes in bars.items()}
