"""Pedal marks as MIDI controller changes."""

from collections.abc import Iterator, Mapping
from operator import itemgetter

from ..midi.performance import Control
from .bar_order import BarOrder
from .model import Kind, Part, Ticks
from .tempo import TempoMap


def pedal_controls(
    part: Part, order: BarOrder, tempos: TempoMap, swung: Mapping[Ticks, Ticks]
) -> tuple[Control, ...]:
    """Return a part's pedalling. A changed pedal goes down again just after the beat."""
    by_pedal: dict[int, list[Control]] = {}
    for tick, pedal, value in _marked_positions(part, order):
        tick = round(swung.get(tick, tick))
        moves = by_pedal.setdefault(pedal, [])
        while moves and moves[-1].value and moves[-1].tick >= tick:
            moves.pop()  # this mark comes before the pedal was to go down
        old = moves[-1].value if moves else 0
        if value and value == old:
            moves.append(Control(tick, pedal, 0))
        if value and moves and moves[-1].tick == tick:
            moves.append(Control(tick + tempos.fastest_note(tick) // 2, pedal, value))
        elif value or old:
            moves.append(Control(tick, pedal, value))
    return tuple(sorted((move for moves in by_pedal.values() for move in moves), key=itemgetter(0)))


def _marked_positions(part: Part, order: BarOrder) -> Iterator[Control]:
    """Yield the pedal marks, restore the pedals where the music goes back, and lift them last."""
    now, saved = dict[int, int](), {}
    for tick, change, _ in order.timed(part.find(Kind.PEDAL), restoring=True):
        if change.kind is Kind.SAVE:
            saved[change.bar] = dict(now)
        elif change.kind is Kind.RESTORE:
            old, now = now, dict.fromkeys(now, 0) | saved[change.bar]
            yield from (
                Control(round(tick), *pair) for pair in now.items() if pair not in old.items()
            )
        else:
            now[change.value[0]] = change.value[1]
            yield Control(round(tick), *change.value)
    yield from (Control(round(order.end), pedal, 0) for pedal in now)
