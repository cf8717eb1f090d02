"""`windpump yield`: the water to expect from a machine at a site."""

import calendar
import math
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from windpump.cli.amounts import amount
from windpump.cli.common import AsJson, MachineArgument, new_app, print_json
from windpump.cli.curve_command import start_and_stall
from windpump.cli.log_options import (
    DateOrderOption,
    TimezoneOption,
    WindColumnOption,
    WindUnitOption,
    read_and_tell,
)
from windpump.errors import InputError

if TYPE_CHECKING:
    from windpump.models.pump_model import PumpModel
    from windpump.models.water_yield import Period, Supply, WaterYield
    from windpump.models.wind_steps import WindSteps

app = new_app()

_WIND, _SITE, _WATER = "The wind: give one", "The site", "Well, need and tank"


def _option(panel: str, metavar: str, text: str) -> Any:  # noqa: ANN401
    return typer.Option(metavar=metavar, help=text, rich_help_panel=panel)


@app.command("yield")
def water_to_expect(
    machine: MachineArgument,
    wind: Annotated[Path | None, _option(_WIND, "FILE", "A log of measured wind.")] = None,
    mean_wind: Annotated[
        str | None, _option(_WIND, "M_S", "The mean of a Weibull distribution.")
    ] = None,
    monthly: Annotated[
        str | None, _option(_WIND, "M_S,...", "Twelve monthly means, from January.")
    ] = None,
    station: Annotated[
        str | None, _option(_WIND, "NAME", "A shipped table of monthly means, such as Eilat.")
    ] = None,
    weibull_shape: Annotated[
        str | None, _option(_SITE, "K", "How steady the wind is about its mean. By default 2.")
    ] = None,
    wind_height: Annotated[
        str | None,
        _option(_SITE, "M", "Where the wind was measured. By default the hub; 10 m for a station."),
    ] = None,
    roughness: Annotated[
        str | None,
        _option(_SITE, "M|CLASS", "The ground's roughness length, or its class, such as rough."),
    ] = None,
    air_density: Annotated[
        str | None, _option(_SITE, "KG_M3", "By default the machine file's.")
    ] = None,
    altitude: Annotated[
        str | None, _option(_SITE, "M", "Work out the air's density for this altitude.")
    ] = None,
    temperature: Annotated[
        str | None, _option(_SITE, "DEG_C", "The mean temperature, to go with --altitude.")
    ] = None,
    well_yield: Annotated[
        str | None, _option(_WATER, "L_MIN", 'What the well can give: 25, or "1.5 m^3/h".')
    ] = None,
    need: Annotated[
        str | None, _option(_WATER, "M3", 'The need of one day: 5, or "5000 L".')
    ] = None,
    tank: Annotated[
        str | None, _option(_WATER, "M3", "The tank's volume. By default the machine file's.")
    ] = None,
    wind_column: WindColumnOption = None,
    wind_unit: WindUnitOption = None,
    timezone: TimezoneOption = None,
    date_order: DateOrderOption = None,
    as_json: AsJson = False,
) -> None:
    """Estimate the water that a machine gives at a site, month by month."""
    from windpump.cli import yield_site
    from windpump.machine import load_machine
    from windpump.models.pump_model import pump_model
    from windpump.models.water_yield import water_yield

    if sum(source is not None for source in (wind, mean_wind, monthly, station)) != 1:
        raise InputError("Give the wind in one way: --wind, --mean-wind, --monthly or --station.")
    design = yield_site.in_air(load_machine(machine), air_density, altitude, temperature)
    site = design.site
    well_l_min = amount("--well-yield", well_yield, "L/min", 0.001, 600_000)
    well_m3_s = well_l_min / 60_000 if well_l_min else site.well_yield_m3_s
    supply = _supply(need, tank, site.tank_volume_m3)
    factor = yield_site.to_hub(site, wind_height, roughness, from_station=station is not None)
    if wind is None:
        if any(hint is not None for hint in (wind_column, wind_unit, timezone, date_order)):
            raise InputError(
                "--wind-column, --wind-unit, --timezone and --date-order describe a --wind file. "
                'Remove them. A mean takes its own unit, like --mean-wind "12 mph".'
            )
        steps, notes = yield_site.synthetic(mean_wind, monthly, station, weibull_shape)
    else:
        if weibull_shape is not None:
            raise InputError("--weibull-shape does not apply to a wind file. Remove it.")
        if wind.name.replace(".", "").isdigit() and not wind.exists():
            raise InputError(f"--wind: there is no file {wind}. For a speed, use --mean-wind.")
        log = read_and_tell(wind, wind_column, wind_unit, timezone, date_order)
        steps, notes = yield_site.measured(log, wind)

    model = pump_model(design)
    steps = steps.scaled(factor)
    result = water_yield(model, steps, well_m3_s, supply)
    notes += _notes(result, well_m3_s) + _storm_notes(model, steps)
    if design.pump.kind == "rope":
        notes.append(
            "Gusts are left out, and lulls stall a rope pump: against a simulated gusty 6 m/s, "
            "this estimate was 21 % high for the shipped one."
        )
    if as_json:
        winds = {"start_wind_m_s": model.start_wind_m_s, "stall_wind_m_s": model.stall_wind_m_s}
        print_json(
            {
                **_figures(result.whole),
                "least_m3_per_day": round(result.bounds_m3_per_day[0], 4),
                "most_m3_per_day": round(result.bounds_m3_per_day[1], 4),
                **{name: round(at, 2) if at < math.inf else None for name, at in winds.items()},
                "height_factor": round(factor, 4),
                "air_density_kg_m3": round(site.air_density_kg_m3, 4),
                "months": [{"month": n, **_figures(each)} for n, each in result.months.items()],
                "notes": notes,
            }
        )
        return
    print(f"{design.name}: {result.whole.water_m3_per_day:.1f} m3 a day\n")
    _print_table(result)
    least, most = result.bounds_m3_per_day
    print(f"\n{start_and_stall(model)}")
    print(
        f"It gives {least:.1f} m3 a day if it runs only above the start wind, and {most:.1f} if it "
        "runs whenever above stall."
    )
    if factor != 1:
        print(f"The wind at the {site.hub_height_m:g} m hub is {factor:.0%} of that measured.")
    print(*notes, sep="\n")


def _supply(need: str | None, tank: str | None, fitted_m3: float | None) -> "Supply | None":
    from windpump.models.water_yield import Supply

    if need is None:
        if tank is not None:
            raise InputError('--tank needs the daily need too. Add it like --need "5 m^3".')
        return None
    tank_m3 = fitted_m3 if tank is None else amount("--tank", tank, "m^3", 0, 1e6)
    if tank_m3 is None:
        raise InputError("--need: the machine file names no tank. Add --tank, with 0 for none.")
    unit = "m^3/day" if "/" in need else "m^3"
    return Supply(amount("--need", need, unit, 0.001, 1e6), tank_m3)


def _notes(result: "WaterYield", well_m3_s: float | None) -> list[str]:
    notes = []
    if result.extrapolated_share > 0.05:
        notes.append(
            f"{result.extrapolated_share:.0%} of this water comes at speeds outside the pump "
            "model's valid range, where the flow may be overstated."
        )
    if well_m3_s:
        notes.append(f"The flow is held to the well's yield, {well_m3_s * 60_000:.3g} L/min.")
    else:
        notes.append("The well is taken to keep up. If it may not, give --well-yield.")
    return notes


def _storm_notes(model: "PumpModel", steps: "WindSteps") -> list[str]:
    from windpump.models.limits import safe_wind_m_s

    safe_m_s = safe_wind_m_s(model, loaded=True)
    hours = float(steps.seconds[steps.wind_m_s > safe_m_s].sum()) / 3600 / steps.repeats
    if hours < 0.1:
        return []
    return [
        f"For {hours:,.1f} of these hours the wind is above the safe wind of {safe_m_s:.1f} m/s. "
        "The machine is taken to survive: see `windpump check`."
    ]


def _figures(period: "Period") -> dict[str, float | None]:
    names = ("water_m3_per_day", "water_m3", "days", "mean_wind_m_s", "pumping_hours", "days_short")
    values = {name: getattr(period, name) for name in names}
    return {name: None if value is None else round(value, 4) for name, value in values.items()}


def _print_table(result: "WaterYield") -> None:
    rows = {calendar.month_abbr[number]: period for number, period in result.months.items()}
    heading = "        Days  Hub wind m/s  Hours pumping  m3 a day        m3"
    print(heading + "  Days short" * (result.whole.days_short is not None))
    for name, row in (rows | {"All": result.whole}).items():
        print(
            f"{name:<4}{row.days:8.1f}{row.mean_wind_m_s:14.1f}{row.pumping_hours:15.0f}"
            f"{row.water_m3_per_day:10.1f}{row.water_m3:10.0f}"
            + ("" if row.days_short is None else f"{row.days_short:12.1f}")
        )
