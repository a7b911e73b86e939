"""What a scenario asks of one resource."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class Load:
    """The `names` of some machines, of the fleet's vehicles, of a lane's ends or of one job.

    They have so many `tasks` (operations, transports or crossings), which are so much `work` for
    each of them. With nothing else in the way, the shop `needs` so long for that.
    """

    kind: Literal["machines", "fleet", "lane", "job"]
    names: tuple[str, ...]
    tasks: int
    work: float
    needs: float
