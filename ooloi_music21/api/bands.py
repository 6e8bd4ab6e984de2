"""The options that arrange a score for a band, which ``written``, ``parts`` and ``midi`` share."""

from collections import Counter
from collections.abc import Mapping
from typing import Any

from ..errors import OoloiError, quote
from .arguments import Instruments, read_instruments

_MOST_PLAYERS = 100
_FAMILIES = ("woodwind", "brass", "percussion", "plucked", "voice", "strings", "keyboard")
_SECTIONS = "flutes oboe english clarinet bassoon saxophone cornet trumpet flugel horn trombone"


def _listed(given: Any) -> list[Any]:
    return list(given) if isinstance(given, list | tuple) else [] if given is None else [given]


def find_players(players: Instruments = None, instrument: Instruments = None) -> dict[str, Any]:
    """Find the ``players`` in score order, and the instruments that are ``given`` a line each."""
    items = _listed(instrument)
    if isinstance(instrument, Mapping):
        items = [{part: e} for part, own in instrument.items() for e in _listed(own) or [own]]
    given = [pair for each in items for pair in read_instruments(each).items()]
    if players is None:
        return {"instruments": dict(given)} if len(dict(given)) == len(given) else {"given": given}
    from ..registry.line_ups import line_ups, plain, titled_names
    from ..transposition.lines import centre

    company, band = ", ".join(e for e in _listed(players) if isinstance(e, str)), []
    for each in _listed(players):
        for title, name in titled_names(each, company) if isinstance(each, str) else [("", each)]:
            band += [(title, own) for part, own in read_instruments(name).items() if not part]
    if not 0 < len(band) <= _MOST_PLAYERS or "=" in company:
        raise OoloiError(
            f'players is {quote(players)}. List up to {_MOST_PLAYERS}, as in "flute, 2 clarinets", '
            f"or name one of: {', '.join(line_ups())}."
        )
    voices = [each.id for _, each in band if each.family == "voice"]
    if voices == ["bass"] and band[1:] and "bass" in map(plain, company.split(",")):
        raise OoloiError('Say which "bass": "bass voice", "double bass", "bass guitar" or "tuba".')
    unlisted = Counter(each for _, each in given) - Counter(each for _, each in band)
    band += [("", each) for each in unlisted.elements()]

    def score_order(chair: Any) -> tuple[float, ...]:
        family, sound = chair[1].family, chair[1].sound or ""
        section = next((at for at, word in enumerate(_SECTIONS.split()) if word in sound), 99)
        return (*_FAMILIES, family).index(family), section, -centre(chair[1])

    band = band if plain(company) in line_ups() else sorted(band, key=score_order)
    return {"players": band, "given": given}


def band_options(options: dict[str, Any], *also: str) -> dict[str, Any]:
    """Take the keywords for ``arrange`` out of a job's options, if it has any that need that."""
    octave, names = options.get("octave", 0), {"players", "given", "split_voices", "amateur", *also}
    if "players" in options and octave not in (0, "fit"):
        raise OoloiError("--players fits the octaves itself. Leave out --octave.")
    chosen = {"fit", "auto"} & {*(octave.values() if isinstance(octave, dict) else [octave])}
    if "amateur" in options and not (chosen or "players" in options):
        raise OoloiError("--amateur applies to --players, --octave fit and --octave auto. Add one.")
    if octave != "fit" and not names & options.keys():
        return {}
    taken = {name: options.pop(name) for name in {*names, "octave", "keys"} & options.keys()}
    return {"given": [*options.pop("instruments", {}).items()]} | taken
