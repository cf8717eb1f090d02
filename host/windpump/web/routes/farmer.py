"""The farmer's page. Its link opens that one pump, to read only."""

from typing import Annotated

from fastapi import APIRouter, Depends, HTTPException, Request, Response
from fastapi.responses import JSONResponse

from windpump.maintenance import pump_lives
from windpump.service.condition import pump_standing
from windpump.service.water import recent_water
from windpump.store import people, pumps, records
from windpump.store.pumps import Pump
from windpump.web.lives import farmer_bars
from windpump.web.rendering import farmer_locale, render
from windpump.web.site import TheSite

router = APIRouter()


def _linked_pump(site: TheSite, token: str) -> Pump:
    with site.store.read() as db:
        pump = pumps.by_token(db, token)
    if pump is None:
        raise HTTPException(404)
    return pump


LinkedPump = Annotated[Pump, Depends(_linked_pump)]


@router.get("/p/{token}")
def farmer_page(request: Request, site: TheSite, pump: LinkedPump) -> Response:
    now_s, locale, tank_level_m = site.clock(), farmer_locale(request, pump), None
    with site.store.read() as db:
        standing = pump_standing(db, pump, now_s)
        maintainer = people.maintainer_to_call(db, pump)
        water = recent_water(db, pump, now_s)
        if pump.machine.sensors.tank_level and (newest := records.newest(db, pump)):
            tank_level_m = float(records.as_intervals(pump, [newest]).tank_level_m[0])
    return render(
        "farmer",
        locale,
        pump=pump,
        standing=standing,
        water=water,
        tank_level_m=tank_level_m,
        bars=farmer_bars(pump_lives(site.store, pump, now_s), standing, locale),
        maintainer=maintainer,
        refresh_s=site.refresh_s,
    )


@router.get("/p/{token}/manifest.json")
def manifest(request: Request, pump: LinkedPump) -> Response:
    locale, path = farmer_locale(request, pump), f"/p/{pump.link_token}"
    icons = [
        {"src": f"/static/icon-{size}.png", "sizes": f"{size}x{size}", "type": "image/png"}
        for size in (192, 512)
    ]
    description = {
        "id": f"/pump-{pump.id}",
        "name": pump.name,
        "lang": locale.language,
        "start_url": f"{path}?lang={locale.language}",
        "scope": path,
        "display": "standalone",
        "background_color": "#eef2f5",
        "icons": icons,
    }
    return JSONResponse(description, media_type="application/manifest+json")
