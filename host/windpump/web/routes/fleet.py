"""The fleet, most urgent first."""

from collections import Counter

from fastapi import APIRouter, Response

from windpump.health.alerts import Urgency
from windpump.service.condition import Condition, Standing, as_alert, fleet_standings
from windpump.service.water import recent_water
from windpump.web.paging import matches, page_of
from windpump.web.visitor import Anyone

router = APIRouter()


@router.get("/")
def fleet_page(visitor: Anyone, q: str = "", only: str = "", page: int = 1) -> Response:
    now_s = visitor.site.clock()
    with visitor.site.store.read() as db:
        fleet = fleet_standings(db, now_s)
        found = [standing for standing in fleet if matches(q, standing.pump.name)]
        counts = Counter(standing.condition for standing in found)
        chosen = [standing for standing in found if only in ("", standing.condition)]
        shown = page_of(sorted(chosen, key=_urgent_first), page)
        litres = {s.pump.id: recent_water(db, s.pump, now_s).today_litres for s in shown.items}
    return visitor.page(
        "fleet",
        fleet_size=len(fleet),
        counts={condition: counts[condition] for condition in Condition if counts[condition]},
        shown=shown,
        litres=litres,
        q=q,
        only=only,
    )


def _urgent_first(standing: Standing) -> tuple[bool, int, bool]:
    """A pump that broke and then fell silent is still broken."""
    urgent = any(as_alert(alert).urgency is Urgency.URGENT for alert in standing.alerts)
    conditions = list(Condition)
    rank = min(conditions.index(standing.condition), conditions.index(Condition.RESTING))
    return not urgent, rank, not standing.alerts
