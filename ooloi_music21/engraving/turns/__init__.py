"""Page turns in a player's part.

``chances`` finds the time that the player has at each barline. ``heights`` estimates how tall any
line would be. With those, ``layout`` finds the best line and page breaks, and ``plan`` runs it
before and after the lines are engraved.
"""

from .plan import TurnPlan
from .players import is_part

__all__ = ["TurnPlan", "is_part"]
