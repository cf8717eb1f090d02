"""Adding and changing the people who are told, with every value checked."""

import re
import unicodedata
from collections.abc import Collection, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import Any, Literal

from sqlalchemy import Connection

from windpump.errors import InputError
from windpump.health.alerts import Urgency
from windpump.inputs.text import near_spelling, shown
from windpump.language import N_, Locale, Refusal
from windpump.link import notify
from windpump.store import Store, messages, people
from windpump.store.people import FARMER, MAINTAINER, Address, Person
from windpump.store.pumps import Pump

EVERY_PUMP: Literal["all"] = "all"
ROLES = (FARMER, MAINTAINER)
LONGEST_NAME = 60
MOST_ADDRESSES = 5
_JOINERS = dict.fromkeys((0x200C, 0x200D))  # part of the spelling of Persian and Indian scripts


@dataclass(frozen=True)
class Details:
    """As a user types them. None leaves a value as it is, and "" or "off" clears it.

    `quiet` is like "22:00-06:00" and `summary` like "07:00". `addresses` are added to those kept.
    """

    name: str | None = None
    role: str | None = None
    phone: str | None = None
    language: str | None = None
    units: str | None = None
    timezone: str | None = None
    least_urgency: str | None = None
    quiet: str | None = None
    wake_if_urgent: bool | None = None
    summary: str | None = None
    pumps: Collection[Pump] | Literal["all"] | None = None
    addresses: Sequence[str] = ()

    def __repr__(self) -> str:
        return f"Details(name={self.name!r}, ...)"  # the addresses hold secrets


def add_person(store: Store, details: Details) -> Person:
    """By default a maintainer of every pump, or with the language, units and zone of the first."""
    chosen = EVERY_PUMP if details.pumps is None else details.pumps
    first = None if isinstance(chosen, str) else next(iter(chosen), None)
    usual = Locale(first.language, first.units, first.timezone) if first else Locale()
    defaults: dict[str, Any] = {
        "name": _name(details.name or ""),
        "role": MAINTAINER,
        "phone": "",
        "least_urgency": (Urgency.URGENT if details.role == FARMER else Urgency.ROUTINE).value,
        "wake_if_urgent": True,
        "has_every_pump": True,
    }
    values, checked = defaults | vars(usual) | _columns(details), _addresses(details)
    with store.write() as db:
        _require_free(db, values["name"])
        return _link(db, people.create(db, values), details, checked)


def change_person(
    store: Store, person: Person, details: Details, remove_addresses: Collection[int] = ()
) -> Person:
    values, checked = _columns(details), _addresses(details)
    if unknown := set(remove_addresses) - {address.number for address in person.addresses}:
        raise InputError(
            f"{person.name} has no address number {min(unknown)}. "
            "`windpump person list` gives the numbers."
        )
    with store.write() as db:
        if people.by_number(db, person.number) is None:
            raise Refusal(N_("{name} has been removed."), name=person.name)
        if "name" in values:
            _require_free(db, values["name"], person)
        people.change(db, person.number, values)
        _tell_again_what_is_unsent(db, person, remove_addresses)
        for number in remove_addresses:
            people.remove_address(db, number)
        return _link(db, person.number, details, checked)


def remove_person(store: Store, person: Person) -> None:
    """Their addresses and unsent messages go with them."""
    with store.write() as db:
        people.remove(db, person.number)


def leave_pump(store: Store, person: Person, pump: Pump) -> None:
    """Takes one pump from a person, who is removed if it was their only one."""
    with store.write() as db:
        stored = people.by_number(db, person.number)
        if stored and stored.has_every_pump:
            raise Refusal(N_("{name} is told about every pump."), name=stored.name)
        if stored and stored.pump_numbers == {pump.number}:
            people.remove(db, stored.number)
        elif stored:
            people.set_pumps(db, stored.number, stored.pump_numbers - {pump.number})


def join_pump(store: Store, person: Person, pump: Pump) -> None:
    with store.write() as db:
        if (stored := people.by_number(db, person.number)) and not stored.has_every_pump:
            people.set_pumps(db, stored.number, stored.pump_numbers | {pump.number})


def named(db: Connection, name: str) -> Person:
    """The person that a user asked for, or an error that helps them."""
    if person := people.by_name(db, name):
        return person
    near = near_spelling(name, [each.name for each in people.everyone(db)])
    hint = f'Did you mean "{near}"?' if near else "`windpump person list` shows everyone."
    raise InputError(f'There is no person named "{shown(name)}". {hint}')


def send_test(store: Store, person: Person, now_s: float) -> list[tuple[Address, str | None]]:
    """Sends at once, quiet hours or not. Each address comes back with its problem, or None."""
    with store.read() as db:
        urls = people.urls(db, person.number)
    tried = [address for address in person.addresses if address.number in urls]
    text = person.locale.text("Test from windpump. Messages will reach you here.")
    with ThreadPoolExecutor(MOST_ADDRESSES) as pool:
        problems = list(pool.map(lambda each: notify.send(urls[each.number], text, text), tried))
    results = list(zip(tried, problems, strict=True))
    with store.write() as db:
        for address, problem in results:
            people.note_attempt(db, address.number, problem, now_s)
            if problem is None:
                messages.hasten(db, address.number, now_s)
    return results


def time_of_day(minutes: int) -> str:
    return f"{minutes // 60:02}:{minutes % 60:02}"


def _tell_again_what_is_unsent(db: Connection, person: Person, addresses: Collection[int]) -> None:
    """Whoever corrects a mistyped address must not lose the alerts that were waiting at it."""
    unsent = [each.message for each in messages.queued(db) if each.address_number in addresses]
    while topics := {topic for message in unsent for topic in message.topics}:
        version, state = people.briefing_states(db)[person.number]
        told = {topic: each for topic, each in state["told"].items() if topic not in topics}
        if people.save_briefing(db, person.number, version, state | {"told": told}):
            return


def _addresses(details: Details) -> list[notify.CheckedAddress]:
    return [notify.check_address(url) for url in details.addresses]


def _link(
    db: Connection, number: int, details: Details, addresses: list[notify.CheckedAddress]
) -> Person:
    if details.pumps is not None:
        chosen = () if isinstance(details.pumps, str) else details.pumps
        people.set_pumps(db, number, {pump.number for pump in chosen})
    for address in addresses:
        people.add_address(db, number, address.url, address.masked, address.is_short)
    [person] = people.by_numbers(db, [number])
    if len(person.addresses) > MOST_ADDRESSES:
        raise Refusal(N_("A person can have at most {most} addresses."), most=MOST_ADDRESSES)
    return person


def _columns(details: Details) -> dict[str, Any]:
    values: dict[str, Any] = {}
    for key in ("language", "units", "timezone"):
        if (value := getattr(details, key)) is not None:
            values[key] = getattr(Locale(**{key: value}), key)
    if details.name is not None:
        values["name"] = _name(details.name)
    if details.role is not None:
        values["role"] = _choice(details.role, ROLES)
    if details.phone is not None:
        values["phone"] = _phone(details.phone)
    if details.least_urgency is not None:
        values["least_urgency"] = _choice(details.least_urgency, [each.value for each in Urgency])
    if details.quiet is not None:
        values["quiet_from_min"], values["quiet_until_min"] = _quiet_hours(details.quiet)
    if details.wake_if_urgent is not None:
        values["wake_if_urgent"] = details.wake_if_urgent
    if details.summary is not None:
        values["summary_min"] = None if _is_off(details.summary) else _minutes(details.summary)
    if details.pumps is not None:
        values["has_every_pump"] = details.pumps == EVERY_PUMP
    return values


def _name(name: str) -> str:
    name = unicodedata.normalize("NFC", name).strip()
    letters = name.translate(_JOINERS)
    if not (letters and len(name) <= LONGEST_NAME and letters.isprintable()):
        raise Refusal(N_("A name needs 1 to {most} printable characters."), most=LONGEST_NAME)
    return name


def _require_free(db: Connection, name: str, owner: Person | None = None) -> None:
    other = people.by_name(db, name)
    if other and not (owner and owner.number == other.number):
        raise Refusal(N_("There is already a person named {name}."), name=other.name)


def _choice(word: str, choices: Sequence[str]) -> str:
    if word not in choices:
        raise InputError(f'"{shown(word)}" is not one of {", ".join(choices)}.')
    return word


def _phone(text: str) -> str:
    """Digits 0 to 9 after an optional +, as a `tel:` link needs them."""
    if _is_off(text):
        return ""
    # A number pasted from a phone's contacts often brings direction marks along.
    bare = re.sub(r"[\s().\-\u200e\u200f\u202a-\u202e\u2066-\u2069]", "", text.replace("(0)", ""))
    if not re.fullmatch(r"\+?\d{3,15}", bare):
        raise Refusal(N_("Write a phone number in digits, with + and the country code first."))
    return re.sub(r"\d", lambda digit: str(int(digit[0])), bare)


def _quiet_hours(text: str) -> tuple[int, int] | tuple[None, None]:
    if _is_off(text):
        return None, None
    times = text.replace("\N{EN DASH}", "-").split("-")
    if len(times) != 2 or _minutes(times[0]) == _minutes(times[1]):
        raise Refusal(N_("Write quiet hours as two different times, like 22:00-06:00."))
    return _minutes(times[0]), _minutes(times[1])


def _minutes(text: str) -> int:
    match = re.fullmatch(r"(\d\d?)(?::([0-5]\d))?", text.strip())
    if not match or (minutes := 60 * int(match[1]) + int(match[2] or 0)) > 1440:
        raise Refusal(N_("Write a time of day like 07:00 or 19:30."))
    return minutes % 1440


def _is_off(text: str) -> bool:
    return text.strip().lower() in ("", "off")
