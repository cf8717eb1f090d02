"""A pump's people: who is told of its alerts, and whom the farmer calls."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Annotated

from fastapi import APIRouter, Depends, HTTPException, Response

from windpump.errors import InputError
from windpump.service.delivery import people as changes
from windpump.service.delivery.people import EVERY_PUMP, Details, time_of_day
from windpump.store import people
from windpump.store.people import Person
from windpump.store.pumps import Pump
from windpump.web.site import RowNumber, ThePump, TheSite
from windpump.web.visitor import Anyone, Posted, Visitor, redirect

router = APIRouter(prefix="/pumps/{pump_id}/people")


def _person(site: TheSite, number: RowNumber) -> Person:
    with site.store.read() as db:
        person = people.by_number(db, number)
    if person is None:
        raise HTTPException(404)
    return person


ThePerson = Annotated[Person, Depends(_person)]


@router.get("")
def people_page(visitor: Anyone, pump: ThePump) -> Response:
    return _list(visitor, pump, {})


@router.post("")
def add(visitor: Anyone, pump: ThePump, form: Posted) -> Response:
    like_pump = {"language": pump.language, "units": pump.units, "timezone": pump.timezone}
    details = _details(like_pump | form)
    try:
        pumps = EVERY_PUMP if "every_pump" in form else [pump]
        changes.add_person(visitor.site.store, replace(details, pumps=pumps))
    except InputError as error:
        return _list(visitor, pump, form, error)
    return redirect(f"/pumps/{pump.id}/people", saved=1)


@router.get("/{number}")
def person_page(visitor: Anyone, pump: ThePump, person: ThePerson) -> Response:
    quiet = [m for m in (person.quiet_from_min, person.quiet_until_min) if m is not None]
    form = vars(person) | {
        "quiet": "-".join(map(time_of_day, quiet)),
        "summary": "" if person.summary_min is None else time_of_day(person.summary_min),
    }
    return visitor.page("person", pump=pump, person=person, form=form)


@router.post("/{number}")
def change(visitor: Anyone, pump: ThePump, person: ThePerson, form: Posted) -> Response:
    dropped = [each.number for each in person.addresses if f"drop_{each.number}" in form]
    try:
        changes.change_person(visitor.site.store, person, _details(form), dropped)
    except InputError as error:
        return visitor.page("person", pump=pump, error=error, person=person, form=form)
    return redirect(f"/pumps/{pump.id}/people", saved=1)


@router.post("/{number}/join")
def join(visitor: Anyone, pump: ThePump, person: ThePerson) -> Response:
    changes.join_pump(visitor.site.store, person, pump)
    return redirect(f"/pumps/{pump.id}/people", saved=1)


@router.post("/{number}/remove")
def remove(visitor: Anyone, pump: ThePump, person: ThePerson) -> Response:
    if person.has_every_pump:
        changes.remove_person(visitor.site.store, person)
    else:
        changes.leave_pump(visitor.site.store, person, pump)
    return redirect(f"/pumps/{pump.id}/people", saved=1)


@router.post("/{number}/test")
def send_test(visitor: Anyone, pump: ThePump, person: ThePerson) -> Response:
    changes.send_test(visitor.site.store, person, visitor.site.clock())
    return redirect(f"/pumps/{pump.id}/people#person-{person.number}")


def _list(
    visitor: Visitor, pump: Pump, form: Mapping[str, str], error: InputError | None = None
) -> Response:
    with visitor.site.store.read() as db:
        everyone, called = people.everyone(db), people.maintainer_to_call(db, pump)
    return visitor.page(
        "people",
        pump=pump,
        error=error,
        form=form,
        people=[person for person in everyone if person.has_pump(pump.number)],
        # A farmer belongs to one pump; it is maintainers who look after several.
        others=[p for p in everyone if p.role == people.MAINTAINER and not p.has_pump(pump.number)],
        called=called,
    )


def _details(form: Mapping[str, str]) -> Details:
    address = form.get("address", "").strip()
    return Details(
        name=form.get("name"),
        role=form.get("role"),
        phone=form.get("phone"),
        language=form.get("language"),
        units=form.get("units"),
        timezone=form.get("timezone"),
        least_urgency=form.get("least_urgency"),
        quiet=form.get("quiet"),
        summary=form.get("summary"),
        addresses=[address] if address else [],
    )
