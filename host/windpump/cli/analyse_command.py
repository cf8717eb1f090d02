"""`windpump analyse`: a log replayed through the host's models."""

import textwrap
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from windpump.cli.common import AsJson, new_app, print_json
from windpump.cli.log_options import (
    DateOrderOption,
    TimezoneOption,
    WindColumnOption,
    WindUnitOption,
    read_and_tell,
)

if TYPE_CHECKING:
    from windpump.health.alerts import Alert
    from windpump.maintenance.life import PartLife
    from windpump.service.replay import Replay

app = new_app()

_NEWEST_CLOSED = 20


@app.command()
def analyse(
    file: Annotated[
        Path, typer.Argument(help="A log of wind, and of rpm and flow if it has them.")
    ],
    machine: Annotated[
        str | None,
        typer.Option(
            "--machine",
            metavar="MACHINE",
            help="A shipped machine's name, or a machine file. Without it: wind and water only.",
        ),
    ] = None,
    wind_column: WindColumnOption = None,
    wind_unit: WindUnitOption = None,
    timezone: TimezoneOption = None,
    date_order: DateOrderOption = None,
    as_json: AsJson = False,
) -> None:
    """Replay a log through the models: alerts, water and wear. Nothing is stored."""
    from windpump.machine import load_machine
    from windpump.models.pump_model import pump_model
    from windpump.service.replay import replay

    model = None if machine is None else pump_model(load_machine(machine))
    result = replay(read_and_tell(file, wind_column, wind_unit, timezone, date_order), model)
    if as_json:
        print_json(result.to_json())
        return
    _print_summary(result)
    if model:
        _print_alerts(result.alerts)
        _print_parts(result.parts)
    for note in result.notes:
        print(f"\n{note}")


def _minute(unix_s: float) -> str:
    from windpump.health.alerts import iso_time

    return iso_time(unix_s)[:16].replace("T", " ")


def _print_summary(result: "Replay") -> None:
    log, wind = result.log, result.wind
    print(f"{log.rows:,} rows, {_minute(log.first_stamp_s)} to {_minute(log.last_stamp_s)} UTC")
    if wind:
        gust = "" if wind.highest_gust_m_s is None else f", gust {wind.highest_gust_m_s:.1f}"
        print(f"Wind: mean {log.mean_wind_m_s:.2f} m/s, highest {wind.highest_m_s:.1f}{gust}")
        print(
            f"  known for {wind.coverage:.0%} of the time, calm for {wind.calm_share:.0%} of that"
        )
        print(f"  {wind.power_density_w_m2:.0f} W/m2 in standard air")
        if wind.weibull_shape:
            print(
                f"  Weibull shape {wind.weibull_shape:.2f}, scale {wind.weibull_scale_m_s:.2f} m/s"
            )
    if result.water_m3 is not None:
        print(f"Water: {result.water_m3:,.1f} m3 measured")


def _print_alerts(alerts: list["Alert"]) -> None:
    from windpump.health.wording import describe
    from windpump.language import Locale

    closed = [alert for alert in alerts if not alert.is_open]
    print(f"\nAlerts: {len(alerts) - len(closed)} open at the end, {len(closed)} over")
    if len(closed) > _NEWEST_CLOSED:
        print(f"  (only the last {_NEWEST_CLOSED} of those that are over; --json lists all)")
    for alert in closed[-_NEWEST_CLOSED:] + [alert for alert in alerts if alert.is_open]:
        words = describe(alert, Locale())
        until = "still open" if alert.closed_s is None else f"to {_minute(alert.closed_s)}"
        print(f"  {_minute(alert.opened_s)} {until:<19}  {words.title} ({alert.kind})")
        if alert.is_open:
            told = (words.seen, words.cause, words.water_lost, words.action, words.urgency)
            print(textwrap.indent(textwrap.fill(" ".join(filter(None, told)), 90), " " * 6))


def _print_parts(parts: list["PartLife"]) -> None:
    width = max((len(part.name) for part in parts), default=0) + 2
    print(f"\n{'Part':<{width}}Life used  Due         Range")
    for part in sorted(parts, key=lambda part: (part.due_s is None, part.due_s, -part.life_used)):
        used, dates = f"{part.life_used:.1%}", "no date: it has only a margin"
        if part.due_s is None and part.life_used > 1:  # how far past would be false precision
            used, dates = "all", "no date: inspect it for cracks"
        if part.due_s and part.due_early_s and part.due_late_s:
            early, due, late = (
                _minute(at_s)[:10] for at_s in (part.due_early_s, part.due_s, part.due_late_s)
            )
            dates = f"{due}  {early} to {late}"
        print(f"{part.name:<{width}}{used:>9}  {dates}")
