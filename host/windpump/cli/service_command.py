"""`windpump service`: record work done on a part, undo it, or show a pump's parts and log."""

import time
from typing import TYPE_CHECKING, Annotated

import typer

from windpump.cli.common import AsJson, DataOption, new_app, print_json
from windpump.cli.database_option import DatabaseOption
from windpump.cli.maintenance_common import chosen_pumps, open_store, print_table
from windpump.errors import InputError

if TYPE_CHECKING:
    from windpump.language import Locale
    from windpump.maintenance import PartLife
    from windpump.maintenance.fatigue import Fatigue
    from windpump.store import Store
    from windpump.store.pumps import Pump
    from windpump.store.service_log import Entry

app = new_app()


@app.command()
def service(
    name: Annotated[str, typer.Argument(metavar="NAME", help="The pump.")],
    part: Annotated[
        str | None,
        typer.Argument(
            metavar="[PART]", help='A part, or "all". Leave it out to see the parts and the log.'
        ),
    ] = None,
    action: Annotated[
        str | None, typer.Option(help="replace (the default), grease, retension or inspect.")
    ] = None,
    date: Annotated[
        str | None, typer.Option(help="When, like 2026-03-31, in the pump's zone. By default, now.")
    ] = None,
    failed: Annotated[
        bool, typer.Option("--failed/--preventive", help="Whether the old part had failed.")
    ] = False,
    cost: Annotated[float | None, typer.Option(help="Parts, work and travel together.")] = None,
    note: Annotated[str, typer.Option(help="Anything worth remembering.")] = "",
    undo: Annotated[
        int | None, typer.Option(metavar="ENTRY", help="Take back the entry with this number.")
    ] = None,
    data: DataOption = None,
    database: DatabaseOption = None,
    as_json: AsJson = False,
) -> None:
    """Record work done on a part."""
    from zoneinfo import ZoneInfo

    from windpump.maintenance import log_service, undo_service
    from windpump.maintenance.dates import work_time_s

    has_details = failed or bool(note) or (action, date, cost) != (None, None, None)
    if undo is not None and (part is not None or has_details):
        raise InputError("--undo takes only the pump: windpump service NAME --undo ENTRY")
    if part is None and has_details:
        raise InputError("Name the part that was worked on: windpump service NAME PART")
    now_s = time.time()
    with open_store(data, database) as store:
        [pump] = chosen_pumps(store, [name])
        if undo is not None:
            entry = undo_service(store, pump, undo, now_s)
        elif part is not None:
            zone = ZoneInfo(pump.timezone)
            at_s = now_s if date is None else work_time_s("--date", date, zone, now_s)
            work = action or "replace"
            entry = log_service(store, pump, part, work, now_s, at_s, failed, cost, note)
        else:
            _show_pump(store, pump, now_s, as_json)
            return
        _show_outcome(store, pump, entry, now_s, as_json)


def _show_outcome(
    store: "Store", pump: "Pump", entry: "Entry", now_s: float, as_json: bool
) -> None:
    from windpump.language import Locale
    from windpump.maintenance import describe_job, plan_schedule
    from windpump.maintenance.laws import relearn_if_quick
    from windpump.maintenance.logbook import entry_json
    from windpump.service import catch_up

    relearn_if_quick(store, now_s)
    catch_up(store, now_s)
    visit = next(iter(plan_schedule(store, now_s, [pump], days=366).visits), None)
    if as_json:
        print_json({"pump": pump.name, **entry_json(entry), "next": visit and visit.to_json()})
        return
    locale = Locale(timezone=pump.timezone)
    work = f"{entry.action} {entry.part} at {pump.name}, {locale.day(entry.at_s)}"
    if entry.undone_s is None:
        print(f"Entry {entry.number}: {work}. A mistake? Use --undo {entry.number}.")
    else:
        print(f"Entry {entry.number} is undone: {work}.")
    if visit:
        jobs = "; ".join(describe_job(job, locale)[0] for job in visit.jobs)
        print(f"Next visit, {locale.day(visit.day_s)}. {jobs}.")


def _show_pump(store: "Store", pump: "Pump", now_s: float, as_json: bool) -> None:
    from windpump.language import Locale
    from windpump.maintenance import pump_lives, service_history, undated_parts
    from windpump.maintenance.logbook import entry_json

    lives, log = pump_lives(store, pump, now_s), service_history(store, pump)
    undated = undated_parts(store, pump, lives, now_s)
    if as_json:
        over = {part.name: part.hours_over_limit for part in undated}
        parts = [life.to_json() | {"hours_over_limit": over.get(life.name)} for life in lives]
        print_json({"pump": pump.name, "parts": parts, "log": [entry_json(e) for e in log]})
        return
    locale = Locale(timezone=pump.timezone)
    dated = sorted((life for life in lives if life.due_s), key=lambda life: life.due_s or 0)
    print_table(
        ("Part", "Used", "Early", "Likely", "Late", "Governed by", "Failures on record"),
        (_life_cells(life, locale, now_s) for life in dated),
    )
    _show_undated(undated, locale)
    if log:
        headings = ("Entry", "Date", "Work", "Cost", "Note")
        print_table(headings, (_entry_cells(entry, locale) for entry in log))
    else:
        print("No work has been logged.")


def _show_undated(undated: "list[Fatigue]", locale: "Locale") -> None:
    from windpump.maintenance.fatigue import RECENT_DAYS

    rows = [
        (
            part.name,
            locale.percent(part.life_used),
            "-" if part.hours_over_limit is None else str(part.hours_over_limit),
        )
        for part in undated
        if part.life_used is not None
    ]
    if rows:
        print()
        print_table(("No date", "Fatigue", f"Hours with an overload in {RECENT_DAYS} days"), rows)
    if uncounted := [part.name for part in undated if part.life_used is None]:
        print(f"\nNo date, and not counted: {', '.join(uncounted)}")
    print()


def _life_cells(life: "PartLife", locale: "Locale", now_s: float) -> list[str]:
    times_s = (life.due_early_s, life.due_s, life.due_late_s)
    return [
        life.name,
        locale.percent(life.life_used),
        *(locale.day(at_s) if at_s and at_s > now_s else "passed" for at_s in times_s),
        life.governed_by or "",
        str(life.failures or "none: a guess"),
    ]


def _entry_cells(entry: "Entry", locale: "Locale") -> list[str]:
    marks = " (failed)" * entry.failed + " (undone)" * (entry.undone_s is not None)
    return [
        str(entry.number),
        locale.day(entry.at_s),
        f"{entry.action} {entry.part}{marks}",
        "" if entry.cost is None else locale.number(entry.cost, 2),
        entry.note,
    ]
