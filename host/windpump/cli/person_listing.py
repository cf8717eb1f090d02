"""People as `windpump person` shows them. Their addresses appear only in masked form."""

from collections import Counter
from typing import Any

from windpump.health.alerts import iso_time
from windpump.language import Locale
from windpump.link.notify import describe_problem
from windpump.service.delivery.people import time_of_day
from windpump.store import Store, messages, people, pumps
from windpump.store.people import Person

_ALERTS = {"urgent": "urgent ones", "soon": "all but routine ones", "routine": "all"}


def read_listing(store: Store, only: Person | None = None) -> list[dict[str, Any]]:
    with store.read() as db:
        names = {pump.number: pump.name for pump in pumps.all_pumps(db)}
        waiting = Counter(queued.address_number for queued in messages.queued(db))
        return [_row(each, names, waiting) for each in ([only] if only else people.everyone(db))]


def person_text(row: dict[str, Any]) -> str:
    wakes = ", except for urgent alerts" if row["wake_if_urgent"] else ""
    facts = [
        ("Pumps", "all" if row["all_pumps"] else ", ".join(row["pumps"]) or "none"),
        ("Alerts", _ALERTS[row["least_urgency"]]),
        ("Reads", f"{row['language']}, {row['units']}, {row['timezone']}"),
        ("Phone", row["phone"]),
        ("Quiet", row["quiet"] and row["quiet"] + wakes),
        ("Summary", row["summary"]),
        ("Address", "" if row["addresses"] else "none, so no messages. Add one with --address."),
    ]
    for address in row["addresses"]:
        state = f"Last sent {address['last_sent']}." if address["last_sent"] else "Not tried yet."
        waiting = f" Waiting: {address['waiting']}." if address["waiting"] else ""
        text = f"{address['address']}  {address['problem'] or state}{waiting}"
        facts.append((f"Address {address['number']}", text))
    lines = [f"  {label:<11} {text}" for label, text in facts if text]
    return "\n".join([f"{row['name']} ({row['role']})", *lines])


def problem_text(problem: str | None) -> str | None:
    return describe_problem(problem, Locale()) if problem else None


def _row(person: Person, pump_names: dict[int, str], waiting: Counter[int]) -> dict[str, Any]:
    quiet = [at for at in (person.quiet_from_min, person.quiet_until_min) if at is not None]
    return {
        "name": person.name,
        "role": person.role,
        "phone": person.phone or None,
        "all_pumps": person.has_every_pump,
        "pumps": [name for number, name in pump_names.items() if person.has_pump(number)],
        "least_urgency": person.least_urgency,
        "language": person.language,
        "units": person.units,
        "timezone": person.timezone,
        "quiet": "-".join(map(time_of_day, quiet)) or None,
        "wake_if_urgent": person.wake_if_urgent,
        "summary": None if person.summary_min is None else time_of_day(person.summary_min),
        "addresses": [
            {
                "number": address.number,
                "address": address.masked,
                "last_sent": None if address.sent_s is None else iso_time(address.sent_s),
                "problem": problem_text(address.problem),
                "waiting": waiting[address.number],
            }
            for address in person.addresses
        ],
    }
