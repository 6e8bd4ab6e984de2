"""Cues: small notes that show a resting player what another plays.

``sources`` reads the score, ``places`` and ``choice`` decide where a cue goes and whose it is,
``pitches`` how it reads on the player's staff, and ``writing`` puts it into the part.
"""

from collections.abc import Iterator, Sequence

from ...adapters.musicxml.document import Document
from ...adapters.musicxml.reading.view import ScoreView
from ...errors import gather_warnings
from ...notation.measure_warnings import warn_at
from .choice import Listener
from .places import place_cues
from .sources import Ensemble, Source
from .writing import write_cues


def add_cues(document: Document, wanted: Sequence[int], least: int) -> Iterator[int]:
    """Cue each entry after ``least`` or more silent bars. Yield each part's index when it is done.

    The busiest parts come first, since they need the fewest cues and take longest to print.
    """
    with gather_warnings():  # they were given when the parts were transposed
        score = [Source(view) for view in ScoreView(document).parts]
        heard = [each.written_out() for each in score]
    ensembles: dict[object, Ensemble] = {}
    for index in wanted:
        if (barring := score[index].barring) not in ensembles:
            members = [each for each in heard if each.barring == barring]
            ensembles[barring] = Ensemble(members, document, index)
    missed = {}
    for index in sorted(wanted, key=lambda index: -len(score[index].playing)):
        player, ensemble = score[index], ensembles[score[index].barring]
        # Tablature has no place for another instrument's notes.
        listener = Listener(player.seat, ensemble.lines if player.staves else lambda *_: {})
        with gather_warnings():  # those about a part's notes are for its own player
            cues, missed[index] = place_cues(player, ensemble.orders, least, listener)
        write_cues(player, cues, heard)
        player.read_marks()
        yield index
    for index in filter(missed.get, wanted):
        part, measures = score[index].measures.part, score[index].measures.all
        names = part.measure_names(measures[bar] for bar in missed[index])
        why = "no other part plays before it" if score[index].staves else "it is in tablature"
        warn_at(part.location, names, f"the entry has no cue, since {why}.")
