"""What every route works with."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Annotated

from fastapi import Depends, HTTPException, Path, Request

from windpump.store import Store, alerts, pumps
from windpump.store.alerts import StoredAlert
from windpump.store.pumps import Pump
from windpump.web.attempts import Attempts

RowNumber = Annotated[int, Path(ge=1, le=2**31 - 1)]


@dataclass(frozen=True)
class Site:
    """`clock` is the pumps' time, which may be simulated. Access goes by `wall_clock`."""

    store: Store
    clock: Callable[[], float]
    wall_clock: Callable[[], float]
    public_url: str | None
    refresh_s: int
    hears_broker: Callable[[], bool]
    attempts: Attempts = field(default_factory=Attempts)

    def base_url(self, request: Request) -> str:
        return (self.public_url or str(request.base_url)).rstrip("/")


async def site_of(request: Request) -> Site:
    site: Site = request.app.state.site
    return site


TheSite = Annotated[Site, Depends(site_of)]


def _pump(site: TheSite, pump_id: str) -> Pump:
    with site.store.read() as db:
        pump = pumps.by_id(db, pump_id)
    if pump is None:
        raise HTTPException(404, "There is no pump with this id.")
    return pump


def _alert(site: TheSite, number: RowNumber) -> StoredAlert:
    with site.store.read() as db:
        alert = alerts.by_number(db, number)
    if alert is None:
        raise HTTPException(404, "There is no alert with this number.")
    return alert


ThePump = Annotated[Pump, Depends(_pump)]
TheAlert = Annotated[StoredAlert, Depends(_alert)]
