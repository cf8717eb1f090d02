"""`windpump schedule`: the visits to make, and the spares to order."""

import time
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from windpump.cli.common import AsJson, DataOption, new_app, print_json
from windpump.cli.database_option import DatabaseOption
from windpump.cli.maintenance_common import (
    Names,
    chosen_pumps,
    open_store,
    print_table,
    write_file,
)
from windpump.errors import InputError

if TYPE_CHECKING:
    from windpump.maintenance import Schedule
    from windpump.maintenance.weibull import LifeLaw

app = new_app()


@app.command()
def schedule(
    names: Names = None,
    days: Annotated[int, typer.Option(help="How far ahead to plan.")] = 90,
    trip_cost: Annotated[float | None, typer.Option(help="Of going out and back: 60.")] = None,
    km_cost: Annotated[float | None, typer.Option(help="Of a km to a neighbour: 1.")] = None,
    job_cost: Annotated[float | None, typer.Option(help="Of the work in one job: 5.")] = None,
    visits_per_day: Annotated[int | None, typer.Option(help="At most: 3.")] = None,
    nearby_km: Annotated[float | None, typer.Option(help="Pumps that share a trip: 15.")] = None,
    remember: Annotated[
        bool, typer.Option("--remember", help="Keep these costs and limits, for the pages too.")
    ] = False,
    csv: Annotated[Path | None, typer.Option(help="Also write the jobs to this CSV file.")] = None,
    ical: Annotated[Path | None, typer.Option(help="Also write this iCalendar file.")] = None,
    lives: Annotated[
        bool, typer.Option("--lives", help="Show instead the lives that the fleet has learned.")
    ] = False,
    data: DataOption = None,
    database: DatabaseOption = None,
    as_json: AsJson = False,
) -> None:
    """Plan maintenance visits."""
    from windpump.maintenance import plan_schedule, relearn, schedule_csv, schedule_ical
    from windpump.maintenance.schedule import fleet_terms, keep_terms

    given: dict[str, Any] = {
        "trip_cost": trip_cost,
        "km_cost": km_cost,
        "job_cost": job_cost,
        "visits_per_day": visits_per_day,
        "nearby_km": nearby_km,
    }
    if lives and (names or csv or ical or remember):
        raise InputError("--lives shows the whole fleet's lives and plans nothing. Give it alone.")
    now_s = time.time()
    with open_store(data, database) as store:
        if lives:
            _show_laws(relearn(store, now_s), as_json)
            return
        terms = replace(fleet_terms(store), **{k: v for k, v in given.items() if v is not None})
        plan = plan_schedule(store, now_s, chosen_pumps(store, names), days, terms)
        if remember:
            keep_terms(store, terms)
    if csv:
        write_file(csv, schedule_csv(plan).encode("utf-8-sig"))  # the mark is for Excel
    if ical:
        write_file(ical, schedule_ical(plan, now_s))
    if as_json:
        print_json(plan.to_json())
    else:
        _show_schedule(plan, now_s)


def _show_schedule(plan: "Schedule", now_s: float) -> None:
    from windpump.language import Locale
    from windpump.maintenance import describe_job

    locale = Locale()
    for visit in plan.visits:
        stopped = ", STOPPED" if visit.is_stopped else ""
        print(f"{visit.day}  {visit.pump.name} (trip {visit.trip}{stopped}), cost {visit.cost:.2f}")
        for job in visit.jobs:
            what, why = describe_job(job, locale)
            spare = f" [{job.designation}]" if job.designation else ""
            due = "now" if job.due_s <= now_s else locale.day(job.due_s)
            print(f"    {what}{spare}. {why} Due {due}.")
    if plan.spares:
        print()
        rows = (
            (s.part, s.designation or "", str(s.count), f"{s.price:.2f}", locale.day(s.order_by_s))
            for s in plan.spares
        )
        print_table(("Spare", "Designation", "Count", "Price", "Order by"), rows)
    if plan.visits:
        print(f"\nVisits in {plan.days} days: {len(plan.visits)}. Cost: {plan.cost:.2f}.")
    else:
        print(f"Nothing is due in {plan.days} days. Look further with --days.")
    if plan.unplaced:
        print(f"Jobs that are due but find no room: {len(plan.unplaced)}. See --visits-per-day.")


def _show_laws(laws: "dict[str, LifeLaw]", as_json: bool) -> None:
    from windpump.maintenance.laws import law_json
    from windpump.maintenance.weibull import EARLY_SHARE, LATE_SHARE

    if as_json:
        print_json({"lives": [law_json(kind, law) for kind, law in laws.items()]})
        return
    rows = (
        (
            kind,
            str(law.failures),
            str(law.unfailed),
            *(
                f"{by.median:.2f} ({by.quantile(EARLY_SHARE):.2f} to {by.quantile(LATE_SHARE):.2f})"
                for by in (law.use, law.age)
            ),
        )
        for kind, law in laws.items()
    )
    print_table(("Kind", "Failed", "Not failed", "Life by use", "Life by age"), rows)
    print(
        "\nLives are multiples of the machine file's: the median, and the range of 8 parts in 10."
    )
