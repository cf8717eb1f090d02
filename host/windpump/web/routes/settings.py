"""Adding a pump and changing it, its label, and the farmer's link."""

import ipaddress
from collections.abc import Mapping
from functools import cache
from urllib.parse import urlsplit
from zoneinfo import available_timezones

import segno
from fastapi import APIRouter, Response
from markupsafe import Markup

from windpump.errors import InputError
from windpump.inputs.text import decode_text
from windpump.language import N_, Locale, Refusal
from windpump.machine import Machine, load_machine, parse_machine, shipped_machines
from windpump.service.pumps import add_pump, change_pump
from windpump.store import pumps
from windpump.store.pumps import Pump
from windpump.web.entry import parse_number
from windpump.web.links import farmer_url
from windpump.web.site import ThePump
from windpump.web.visitor import Anyone, Posted, Visitor, redirect

router = APIRouter()


@router.get("/pumps/new")
def new_pump_page(visitor: Anyone) -> Response:
    with visitor.site.store.read() as db:
        newest = max(pumps.all_pumps(db), key=lambda pump: pump.number, default=None)
    # A fleet is mostly in one country, so the last pump's choices are the best guess.
    like = newest or visitor.locale()
    guess = {"timezone": like.timezone, "language": like.language, "units": like.units}
    return _form(visitor, None, guess | {"machine": "rope-pump"})


@router.post("/pumps/new")
def add(visitor: Anyone, form: Posted) -> Response:
    site = visitor.site
    try:
        machine = _machine(visitor.upload, form)
        if machine is None:
            raise Refusal(N_("Choose a kind of pump, or give a machine file."))
        pump = add_pump(
            site.store,
            _free_name(visitor, form, None),
            machine,
            site.clock(),
            timezone=form.get("timezone", "UTC"),
            language=form.get("language", "en"),
            units=form.get("units", "metric"),
            position=_position(form),
        )
    except InputError as error:
        return _form(visitor, None, form, error)
    return redirect(f"/pumps/{pump.id}/people", added=1)


@router.get("/pumps/{pump_id}/settings")
def settings_page(visitor: Anyone, pump: ThePump) -> Response:
    fields = ("name", "timezone", "language", "units", "latitude", "longitude")
    values = {field: getattr(pump, field) for field in fields}
    return _form(visitor, pump, {k: v for k, v in values.items() if v is not None})


@router.post("/pumps/{pump_id}/settings")
def change(visitor: Anyone, pump: ThePump, form: Posted) -> Response:
    try:
        change_pump(
            visitor.site.store,
            pump,
            name=_free_name(visitor, form, pump),
            machine=_machine(visitor.upload, form),
            timezone=form.get("timezone"),
            language=form.get("language"),
            units=form.get("units"),
            position=_position(form),
        )
    except InputError as error:
        return _form(visitor, pump, form, error)
    return redirect(f"/pumps/{pump.id}/settings", saved=1)


@router.get("/pumps/{pump_id}/label")
def label_page(visitor: Anyone, pump: ThePump) -> Response:
    url = farmer_url(visitor.site.base_url(visitor.request), pump)
    # A quarter of the code may be scratched or muddy and it still reads.
    code = segno.make_qr(url, error="q").svg_inline(omitsize=True, svgclass="qr", light="#fff")
    return visitor.page(
        "label",
        pump=pump,
        url=url,
        code=Markup(code),
        farmers=Locale(pump.language),
        is_local=_only_this_computer(url),
    )


@router.post("/pumps/{pump_id}/label")
def revoke_link(visitor: Anyone, pump: ThePump) -> Response:
    change_pump(visitor.site.store, pump, new_link=True)
    return redirect(f"/pumps/{pump.id}/label", renewed=1)


def _form(
    visitor: Visitor, pump: Pump | None, form: Mapping[str, object], error: InputError | None = None
) -> Response:
    zones = sorted({*_zones(), pump.timezone if pump else "UTC"})
    return visitor.page(
        "settings",
        pump=pump,
        error=error,
        form=form,
        machines=shipped_machines(),
        zones=[(zone, zone.replace("_", " ")) for zone in zones],
    )


@cache
def _zones() -> set[str]:
    lands = ("Africa", "America", "Asia", "Atlantic", "Australia", "Europe", "Indian", "Pacific")
    return {"UTC"} | {zone for zone in available_timezones() if zone.startswith(lands)}


def _free_name(visitor: Visitor, form: Mapping[str, str], owner: Pump | None) -> str:
    name = form.get("name", "")
    with visitor.site.store.read() as db:
        other = pumps.by_name(db, name)
    if other and not (owner and owner.id == other.id):
        raise Refusal(N_('The name "{name}" is taken. Choose another.'), name=other.name)
    return name


def _machine(upload: bytes, form: Mapping[str, str]) -> Machine | None:
    """An uploaded file or a shipped name, never a path on the server."""
    if upload:
        return parse_machine(decode_text(upload, "machine file"), "machine file")
    name = form.get("machine", "")
    return load_machine(name) if name in shipped_machines() else None


def _position(form: Mapping[str, str]) -> tuple[float, float] | None:
    latitude, longitude = (parse_number(form.get(key, "")) for key in ("latitude", "longitude"))
    if latitude is None and longitude is None:
        return None
    if latitude is None or longitude is None:
        raise Refusal(N_("Give both the latitude and the longitude, or neither."))
    return latitude, longitude


def _only_this_computer(url: str) -> bool:
    host = urlsplit(url).hostname or ""
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"
