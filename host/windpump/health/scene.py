"""What the rules share while they look at one window."""

from dataclasses import dataclass

from windpump.health.baseline import Baseline
from windpump.health.curves import Curves
from windpump.health.ledger import Ledger

MINUTE_S = 60.0
HOUR_S = 3600.0
DAY_S = 86_400.0
LONGEST_H = 1 / 3  # the weight of a long window in a trend, so that none decides alone


@dataclass(slots=True)
class Scene:
    """The sensor rule goes first, and says which signals the others may believe."""

    curves: Curves
    ledger: Ledger
    load: Baseline  # of lightness, by wind
    output: Baseline  # of the logarithm of flow over that expected, by speed
    wind_ok: bool = True
    rpm_ok: bool = True
    flow_ok: bool = True
    dry: bool = False  # the rotor turned, and next to no water came
    well_fall: float | None = None  # share of the well's usual depth that is gone
