"""Reading a few bars of a part at sounding pitch, to tell their key."""

from collections.abc import Iterable, Iterator

from ...notation.modes import Sounding, chord_notes
from ...notation.staff_settings import PartSettings
from ...notation.tones import Tone
from .document import Part
from .elements import BadValue, alter_of, letter_of, read_pitch, staff_of
from .timing import Measures, quarters

_NOT_HEARD = "cue | grace | notehead[. = 'slash']"


def sounding_in(part: Part, settings: PartSettings, bars: Iterable[int]) -> Iterator[Sounding]:
    """Yield the notes and chord symbols of some bars, without drums, slashes and cues."""
    measures = Measures(part)
    for bar in (each for each in bars if each < len(measures.all)):
        timed = measures.timeline(bar)
        for child, onset in timed.onsets.items():
            try:
                if (pitch := child.find("pitch")) is not None:
                    setting = settings.on_staff(staff_of(child), (bar, onset))
                    if settings.is_pitched(setting) and not child.xpath(_NOT_HEARD):
                        cents = read_pitch(pitch).cents + setting.to_sounding.total_cents
                        length = quarters(child, "duration", timed.divisions)
                        yield Sounding(bar, float(onset), float(length), round(cents / 100))
                elif (root := child.find("root")) is not None and child.findtext("kind") != "none":
                    step, alter = root.findtext("root-step"), root.findtext("root-alter")
                    cents = Tone(letter_of(step), alter_of(alter)).cents
                    cents += settings.on_staff(1, (bar, onset)).to_sounding.total_cents
                    kind = child.findtext("kind") or ""
                    yield from chord_notes(bar, float(onset), round(cents / 100), kind)
            except BadValue:
                continue  # the job itself reports it
