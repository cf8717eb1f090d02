"""`windpump person`: who is told about which pumps, how and when."""

import sys
import time
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from windpump.cli.common import AsJson, DataOption, data_folder, new_app, print_json
from windpump.cli.database_option import DatabaseOption
from windpump.errors import InputError, RunError

if TYPE_CHECKING:
    from windpump.store import Store
    from windpump.store.people import Person
    from windpump.store.pumps import Pump

app = new_app()


def _option(metavar: str, text: str, *names: str) -> object:
    return typer.Option(*names, metavar=metavar, help=text, show_default=False)


Name = Annotated[str, typer.Argument(metavar="NAME", help="The person's name.")]
Addresses = Annotated[
    list[str] | None,
    _option(
        "URL",
        "Add an Apprise address, such as tgram://TOKEN/CHAT. Repeat it for more. "
        "Give - to be asked, which keeps its secrets out of the shell's history.",
        "--address",
    ),
]
Pumps = Annotated[
    list[str] | None, _option("PUMP", "Only this pump. Repeat it for more.", "--pump")
]
Role = Annotated[
    str | None, _option("WORD", "maintainer (the default), or farmer: one short message.")
]
Phone = Annotated[str | None, _option("NUMBER", "For farmers to call from their page, or off.")]
Least = Annotated[
    str | None,
    _option("WORD", "urgent (a farmer's default), soon or routine (a maintainer's default)."),
]
Quiet = Annotated[str | None, _option("FROM-TO", "Quiet hours, like 22:00-06:00, or off.")]
Wake = Annotated[
    bool | None,
    typer.Option(
        "--wake-if-urgent/--never-wake",
        help="Whether an urgent alert is sent in quiet hours. By default it is.",
        show_default=False,
    ),
]
Summary = Annotated[str | None, _option("TIME", "A daily summary, like 07:00, or off.")]
Language = Annotated[str | None, _option("CODE", "en, ar, he or es.")]
Units = Annotated[str | None, _option("WORD", "metric, metric-kmh, us or imperial.")]
Timezone = Annotated[str | None, _option("ZONE", "Like Africa/Nairobi.")]


@app.callback(no_args_is_help=True)
def person() -> None:
    """Choose who is told about alerts, and how."""


@app.command()
def add(
    name: Name,
    address: Addresses = None,
    pump: Pumps = None,
    role: Role = None,
    phone: Phone = None,
    least_urgency: Least = None,
    quiet: Quiet = None,
    wake: Wake = None,
    summary: Summary = None,
    language: Language = None,
    units: Units = None,
    timezone: Timezone = None,
    data: DataOption = None,
    database: DatabaseOption = None,
    as_json: AsJson = False,
) -> None:
    """Add a person. Language, units and zone default to those of their first pump."""
    from windpump.service.delivery.people import Details, add_person

    with _open(data, database) as store:
        details = Details(
            *(name, role, phone, language, units, timezone, least_urgency, quiet, wake, summary),
            pumps=_pumps(store, pump, every=False),
            addresses=_addresses(address),
        )
        _show(store, add_person(store, details), as_json)


@app.command("set")
def change(
    name: Name,
    rename: Annotated[str | None, _option("NAME", "A new name.", "--name")] = None,
    address: Addresses = None,
    remove_address: Annotated[
        list[int] | None, _option("NUMBER", "Its number is in `windpump person list`.")
    ] = None,
    pump: Pumps = None,
    all_pumps: Annotated[
        bool, typer.Option("--all-pumps", help="Every pump, those added later too.")
    ] = False,
    role: Role = None,
    phone: Phone = None,
    least_urgency: Least = None,
    quiet: Quiet = None,
    wake: Wake = None,
    summary: Summary = None,
    language: Language = None,
    units: Units = None,
    timezone: Timezone = None,
    data: DataOption = None,
    database: DatabaseOption = None,
    as_json: AsJson = False,
) -> None:
    """Change what is given, and keep the rest."""
    from windpump.service.delivery.people import Details, change_person

    with _open(data, database) as store:
        found = _named(store, name)
        details = Details(
            *(rename, role, phone, language, units, timezone, least_urgency, quiet, wake, summary),
            pumps=_pumps(store, pump, all_pumps),
            addresses=_addresses(address),
        )
        _show(store, change_person(store, found, details, remove_address or ()), as_json)


@app.command("list")
def list_all(
    data: DataOption = None, database: DatabaseOption = None, as_json: AsJson = False
) -> None:
    """Show everyone, and whether their messages get through."""
    from windpump.cli.person_listing import person_text, read_listing

    with _open(data, database) as store:
        listing = read_listing(store)
    if as_json:
        print_json({"people": listing})
    else:
        nobody = "Nobody is told about alerts. Run: windpump person add NAME --address URL"
        print("\n\n".join(map(person_text, listing)) or nobody)


@app.command()
def remove(
    name: Name, data: DataOption = None, database: DatabaseOption = None, as_json: AsJson = False
) -> None:
    """Remove a person, with their addresses and unsent messages."""
    from windpump.service.delivery.people import remove_person

    with _open(data, database) as store:
        found = _named(store, name)
        remove_person(store, found)
    if as_json:
        print_json({"name": found.name})
    else:
        print(f"Removed {found.name}.")


@app.command("test")
def send_test(
    name: Name, data: DataOption = None, database: DatabaseOption = None, as_json: AsJson = False
) -> None:
    """Send a test to each of a person's addresses. Exits with 1 if any fails."""
    from windpump.cli.person_listing import problem_text
    from windpump.service.delivery import people

    with _open(data, database) as store:
        found = _named(store, name)
        if not found.addresses:
            raise InputError(
                f"{found.name} has no address. Add one: windpump person set NAME --address URL"
            )
        results = people.send_test(store, found, time.time())
    rows = [
        {"number": a.number, "address": a.masked, "sent": not p, "problem": problem_text(p)}
        for a, p in results
    ]
    if as_json:
        print_json({"name": found.name, "addresses": rows})
    else:
        print("\n".join(f"{row['address']}  {row['problem'] or 'Sent.'}" for row in rows))
    if failed := sum(problem is not None for _, problem in results):
        raise RunError(f"The test failed at {failed} of {len(results)} addresses.")


@app.command()
def acknowledge(
    pump: Annotated[str, typer.Argument(metavar="PUMP", help="The pump's name.")],
    kind: Annotated[
        str | None, typer.Argument(metavar="[KIND]", help="Like no-water. By default, all.")
    ] = None,
    snooze_days: Annotated[
        int | None, typer.Option(min=1, max=365, metavar="N", help="Remind once more after that.")
    ] = None,
    data: DataOption = None,
    database: DatabaseOption = None,
    as_json: AsJson = False,
) -> None:
    """Stop everyone's reminders about a pump's open alerts."""
    from windpump.service.delivery import acknowledge
    from windpump.store.alert_marks import Mark

    now_s = time.time()
    mark = Mark("windpump", now_s, now_s + 86_400 * snooze_days if snooze_days else None)
    with _open(data, database) as store:
        kinds = [alert.kind for alert in acknowledge.acknowledge(store, pump, kind, mark)]
    if as_json:
        print_json({"acknowledged": kinds})
    else:
        print(f"Acknowledged: {', '.join(kinds)}." if kinds else "That pump has no open alert.")


def _open(data: Path | None, database: str | None) -> "Store":
    from windpump.store import Store

    return Store.open(data_folder(data), database)


def _named(store: "Store", name: str) -> "Person":
    from windpump.service.delivery.people import named

    with store.read() as db:
        return named(db, name)


def _pumps(
    store: "Store", names: list[str] | None, every: bool
) -> "list[Pump] | Literal['all'] | None":
    from windpump.store import pumps

    if names and every:
        raise InputError("Give either --pump or --all-pumps.")
    with store.read() as db:
        return "all" if every else [pumps.named(db, name) for name in names or ()] or None


def _addresses(given: list[str] | None) -> list[str]:
    def ask() -> str:
        if sys.stdin.isatty():
            return str(typer.prompt("Address", hide_input=True, err=True))
        return sys.stdin.readline(10_000)

    return [ask() if each == "-" else each for each in given or ()]


def _show(store: "Store", changed: "Person", as_json: bool) -> None:
    from windpump.cli.person_listing import person_text, read_listing

    [row] = read_listing(store, changed)
    if as_json:
        print_json(row)
    else:
        print(person_text(row))
