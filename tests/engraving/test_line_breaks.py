"""What a possible line costs."""

import pytest

pytest.importorskip("uharfbuzz")

from ooloi_music21.engraving.line_breaks import _choices
from ooloi_music21.engraving.measure_widths import MeasureWidth


def cost_of_nine_bars(tempo_in):
    """Nine bars of 1,000 are stretched to 10,000. The tempo is 1,700 wide."""
    widths = [MeasureWidth(1000, 0, 0, 1700 * (bar == tempo_in), 4) for bar in range(1, 10)]
    return list(_choices(widths, range(9), 0, 0, room=10_000))[8].cost


def test_a_tempo_that_stretching_pushes_past_the_margin_counts_against_its_line():
    # Bar 9 moves from 8,000 to 8,889, and bar 8 from 7,000 to 7,778.
    assert cost_of_nine_bars(tempo_in=8) == cost_of_nine_bars(tempo_in=None)
    assert cost_of_nine_bars(tempo_in=9) > cost_of_nine_bars(tempo_in=None) + 0.1
