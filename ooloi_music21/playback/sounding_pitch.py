"""From a written note to its sound: the transposition and instrument in force on the page."""

from bisect import bisect_right
from collections.abc import Sequence
from operator import itemgetter
from typing import NamedTuple, TypeVar

from ..midi.performance import Patch
from ..notation.keys import Key
from ..notation.tones import Alter, Tone
from ..pitch.intervals import UNISON, Interval
from .midi_programs import updated, voice_of
from .model import Change, Kind, Manner, Part, Player, Ticks

_T = TypeVar("_T")
ByStaff = tuple[tuple[int | None, _T], ...]  # None is every staff that has no entry

_KINDS = (Kind.TRANSPOSITION, Kind.CLEF, Kind.PLAYER, Kind.MIX, Kind.PIZZICATO)
_ORDINARY = Manner()


class Sounding:
    """What a written note sounds as. Notes that sound alike share one, so it is compared by id."""

    __slots__ = ("doubling", "height", "shift", "tablature", "tone", "voice")

    def __init__(
        self, tone: Tone | None, height: Alter, voice: Patch, shift: Interval, doubling: int = 0
    ) -> None:
        self.tone = tone  # None for a drum
        self.height = height  # in equal temperament; for a drum, 100 times its key
        self.voice = voice
        self.shift = shift
        self.doubling = doubling  # octaves
        self.tablature = False


class _State(NamedTuple):
    players: tuple[Player, ...]
    playing: str
    shifts: ByStaff[tuple[Interval, int]] = ()
    clefs: ByStaff[str] = ()  # only those that show no pitch
    pizzicato: bool = False

    def after(self, change: Change) -> "_State":
        kind, value, staff = change[2:5]
        if kind is Kind.TRANSPOSITION:
            return self._replace(shifts=_assigned(self.shifts, staff, value))
        if kind is Kind.CLEF:
            sign = value if value in ("percussion", "TAB") else ""
            if sign == _on(self.clefs, staff or 1, ""):
                return self
            return self._replace(clefs=_assigned(self.clefs, staff or 1, sign))
        if kind is Kind.PIZZICATO:
            return self._replace(pizzicato=value)
        players = {player.id: player for player in self.players}
        if kind is Kind.MIX:
            for id in players.keys() & {value.id} or list(players):
                players[id] = updated(players[id], value)
            return self._replace(players=tuple(players.values()))
        old = players.get(value.id) or players[self.playing]._replace(id=value.id)
        players[value.id] = updated(old, value)
        return self._replace(players=tuple(players.values()), playing=value.id)


def _assigned(table: ByStaff[_T], staff: int | None, value: _T) -> ByStaff[_T]:
    return ((None, value),) if staff is None else tuple((dict(table) | {staff: value}).items())


def _on(table: ByStaff[_T], staff: int, default: _T) -> _T:
    values = dict(table)
    return values.get(staff, values.get(None, default))


class Passage(dict[tuple[Tone, int, Manner | None], Sounding]):
    """The sound of each (tone, staff, manner), while one state is in force."""

    def __init__(self, state: _State, part: str) -> None:
        self._state = state
        self._part = part
        self._players = {player.id: player for player in state.players}

    def __missing__(self, key: tuple[Tone, int, Manner | None]) -> Sounding:
        state, (tone, staff, manner) = self._state, key
        manner = manner or _ORDINARY
        if state.pizzicato:
            manner = manner._replace(pizzicato=True)
        player = self._players.get(manner.player or state.playing) or self._players[state.playing]
        clef = _on(state.clefs, staff, "")
        voice, drum = voice_of(player, self._part, tone, manner, clef == "percussion")
        if drum is not None:
            found = Sounding(None, 100 * drum, voice, UNISON)
        else:
            shift, doubling = _on(state.shifts, staff, (UNISON, 0))
            moved = tone if shift == UNISON else tone.moved(shift)
            found = Sounding(moved, moved.cents, voice, shift, doubling)
            found.tablature = clef == "TAB"
        self[key] = found
        return found


class PartState:
    """What is in force at each place in a part. Repeats and jumps make no difference to it."""

    def __init__(self, part: Part) -> None:
        players = tuple(part.players) or (Player(),)
        state = _State(players, players[0].id)
        known = {state: Passage(state, part.name)}
        self._places: list[tuple[int, Ticks]] = [(-1, 0)]
        self._passages = [known[state]]
        self._key_places: list[tuple[int, Ticks]] = [(-1, 0)]
        self._keys: list[ByStaff[Key]] = [()]
        wanted = [change for change in part.changes if change.kind <= Kind.PIZZICATO]
        for change in sorted(wanted, key=itemgetter(0, 1, 2)):
            if change.kind is Kind.KEY:
                self._key_places.append(change[:2])
                self._keys.append(_assigned(self._keys[-1], change.staff, change.value))
            elif change.kind in _KINDS and (new := state.after(change)) != state:
                state = new
                self._places.append(change[:2])
                self._passages.append(known.setdefault(state, Passage(state, part.name)))

    def throughout(self, count: int) -> Sequence[Passage | None]:
        """Return the passage that holds for all of each bar, or None where it changes inside."""
        found: list[Passage | None] = []
        ends = [*self._places[1:], (count, 0)]
        for passage, (bar, onset) in zip(self._passages, ends, strict=True):
            found += [passage] * (bar - len(found))
            if onset > 0 and len(found) == bar:
                found.append(None)
        return found

    def at(self, bar: int, onset: Ticks) -> Passage:
        return self._passages[bisect_right(self._places, (bar, onset)) - 1]

    def key(self, bar: int, onset: Ticks, staff: int) -> tuple[Key, Ticks]:
        """Return the key signature, and from when in this bar it has been in force."""
        index = bisect_right(self._key_places, (bar, onset)) - 1
        since, at = self._key_places[index]
        return _on(self._keys[index], staff, Key()), at if since == bar else 0
