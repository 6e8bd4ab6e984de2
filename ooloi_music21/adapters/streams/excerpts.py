"""Find the whole that a flattened stream or a single measure was taken from."""

import copy
from collections import defaultdict

from music21 import instrument, key, meter, note, stream

from ...errors import OoloiError
from .copying import copy_stream
from .elements import Stream, key_of, transposition_of
from .measures import SETTERS, context_of


def whole(music: Stream) -> Stream:
    """Return a flattened stream as it was, a measure in its part, and any other as it is."""
    if isinstance(music, stream.Measure):
        return _as_part(music)
    if (origin := unflattened(music)) is not None:
        return origin
    refuse_mixed_parts(music)
    return music


def unflattened(music: Stream) -> Stream | None:
    """Return the stream that this one was flattened from, if they still hold the same things."""
    origin = music.derivation.origin
    is_flattened = music.derivation.method in ("flatten", "flat")  # music21 9 says the second
    if not is_flattened or not isinstance(origin, stream.Stream):
        return None
    places = {(id(each), music.elementOffset(each)) for each in music.elements}
    walk = origin.recurse()
    own = {(id(each), walk.currentHierarchyOffset()) for each in walk if not each.isStream}
    return origin if own == places and not origin.isFlat else None


def refuse_mixed_parts(music: Stream) -> None:
    """Refuse a flat stream in which parts with different transpositions or keys are mixed up."""
    settings: dict[object, set[object]] = defaultdict(set)
    for each in music.elements if music.isFlat else ():
        if isinstance(each, instrument.Instrument):
            settings[music.elementOffset(each), "instrument"].add(transposition_of(each))
        elif isinstance(each, key.KeySignature):
            settings[music.elementOffset(each), "key"].add(key_of(each).alters)
    if any(len(found) > 1 for found in settings.values()):
        raise OoloiError(
            "The stream: it has several transpositions or keys at once, and no parts to say which "
            "note has which. Give the score as it was before flatten(), and flatten the result."
        )


def _as_part(measure: stream.Measure) -> Stream:
    """Return a copy of a measure in a part, with the key, clef, metre and instrument in force."""
    copied, part = copy_stream(measure), stream.Part()
    for each in context_of(measure, (*SETTERS, meter.TimeSignature)):
        holder = part if isinstance(each, instrument.Instrument) else copied
        holder.insert(0, copy.deepcopy(each))
    part.insert(0, copied)
    if (parent := measure.getContextByClass(stream.Part)) is not None:
        part.partName, part.atSoundingPitch = parent.partName, parent.atSoundingPitch
    return part


def outside_parts(score: Stream) -> Stream | None:
    """Return a stream of the notes and chord symbols that a score holds beside its parts."""
    loose = stream.Stream[note.NotRest]()
    for each in score.elements:
        if isinstance(each, note.NotRest):
            loose.insert(score.elementOffset(each), each, setActiveSite=False)
    return loose if len(loose) else None
