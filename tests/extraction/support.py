"""Small scores for the tests of parts and print, and a reader that uses none of our code."""

from fractions import Fraction

from ooloi_music21 import parts
from ooloi_music21.adapters.musicxml.read_write import read_document


def note(duration=4, step="C", inside="", alter=0):
    return (
        f"<note><pitch><step>{step}</step><alter>{alter}</alter><octave>5</octave></pitch>"
        f"<duration>{duration}</duration>{inside}</note>"
    )


def rest(duration=4, inside=""):
    return f"<note><rest/><duration>{duration}</duration>{inside}</note>"


def direction(*types, after="", attributes='placement="above"'):
    inside = "".join(f"<direction-type>{kind}</direction-type>" for kind in types)
    return f"<direction {attributes}>{inside}{after}</direction>"


def words(text, after="", style=""):
    return direction(f"<words {style}>{text}</words>", after=after)


def barline(inside, location="right"):
    return f'<barline location="{location}">{inside}</barline>'


NOTE, REST = note(), rest()
FERMATA = "<notations><fermata/></notations>"
METRONOME = "<metronome><beat-unit>quarter</beat-unit><per-minute>72</per-minute></metronome>"


def score(*staves, names=("Flute", "Oboe", "Violin"), divisions=(1, 1, 1), head="", opening=""):
    """Return a document in 4/4. Each staff is a list of what its measures hold."""
    entries = music = ""
    for number, measures in enumerate(staves):
        entries += f'<score-part id="P{number + 1}"><part-name>{names[number]}</part-name>'
        entries += "</score-part>"
        start = (
            f"<attributes><divisions>{divisions[number]}</divisions><key><fifths>0</fifths></key>"
            f"<time><beats>4</beats><beat-type>4</beat-type></time>{opening}</attributes>"
        )
        music += f'<part id="P{number + 1}">'
        for index, inside in enumerate(measures):
            music += f'<measure number="{index + 1}">{start * (not index)}{inside}</measure>'
        music += "</part>"
    text = f"{head}<part-list>{entries}</part-list>{music}"
    return read_document(f'<score-partwise version="4.0">{text}</score-partwise>'.encode(), "t.xml")


def last_part(*staves, **options):
    return list(parts(score(*staves, **options)).values())[-1].root


def placed(root, path):
    """Return the measure, the quarters into it and the value of what a path finds."""
    found, divisions = [], 1
    for measure in root.iter("measure"):
        now = Fraction(0)
        for child in measure.iterchildren("*"):
            divisions = int(child.findtext("divisions") or divisions)
            at = now + Fraction(int(child.findtext("offset") or 0), divisions)
            found += [(int(measure.get("number")), at, str(value)) for value in child.xpath(path)]
            if child.find("chord") is None:
                length = Fraction(int(child.findtext("duration") or 0), divisions)
                now += -length if child.tag == "backup" else length
    return found


def texts(root):
    return placed(root, ".//words/text()")


def multi_rests(root):
    return {bar: int(length) for bar, _, length in placed(root, ".//multiple-rest/text()")}
