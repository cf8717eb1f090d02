"""`windpump forecast`: the week's water, storms and calm days."""

import sys
import time
from typing import TYPE_CHECKING, Annotated

import typer

from windpump.cli.common import AsJson, DataOption, new_app, print_json
from windpump.cli.database_option import DatabaseOption
from windpump.cli.maintenance_common import Names, chosen_pumps, open_store, print_table
from windpump.errors import InputError

if TYPE_CHECKING:
    from windpump.maintenance.forecasts import PumpForecast

app = new_app()


@app.command()
def forecast(
    names: Names = None,
    url: Annotated[
        str | None,
        typer.Option(help="Turn the forecast on: send pumps' positions to this Open-Meteo server."),
    ] = None,
    off: Annotated[bool, typer.Option("--off", help="Turn the forecast off.")] = False,
    data: DataOption = None,
    database: DatabaseOption = None,
    as_json: AsJson = False,
) -> None:
    """Show the week's water, storms and calm days."""
    from windpump.link.forecast import CREDIT
    from windpump.maintenance.forecasts import pump_forecasts, set_forecast_address

    if off and (url is not None or names):
        raise InputError("--off is for the whole fleet, and takes no --url or NAME.")
    with open_store(data, database) as store:
        pumps = chosen_pumps(store, names)
        if off or url is not None:
            set_forecast_address(store, url)
        forecasts = [] if off else pump_forecasts(store, pumps, time.time())
    if as_json:
        pumps_json = [each.to_json() for each in forecasts]
        print_json({"enabled": not off, "pumps": pumps_json, "credit": CREDIT})
    else:
        for each in forecasts:
            _show(each)
        print("The forecast is off." if off else CREDIT)
    for each in forecasts:
        if each.problem:
            print(f"{each.pump.name}: {each.problem}", file=sys.stderr)
    if forecasts and not any(each.outlook for each in forecasts):
        raise typer.Exit(1)


def _show(forecast: "PumpForecast") -> None:
    from windpump.language import Locale
    from windpump.maintenance.forecasts import StormWarning

    pump, outlook = forecast.pump, forecast.outlook
    if outlook is None or forecast.fetched_s is None:
        return
    locale = Locale(units=pump.units, timezone=pump.timezone)
    water = "unknown" if outlook.water_m3 is None else locale.volume(1000 * outlook.water_m3)
    print(f"{pump.name}, as of {locale.moment(forecast.fetched_s)}. Water this week: {water}.")
    rows = (
        (
            f"{day.day:%a %d %b}",
            "-" if day.wind_m_s is None else locale.wind(day.wind_m_s),
            "-" if day.gust_m_s is None else locale.wind(day.gust_m_s),
            "-" if day.water_m3 is None else locale.volume(1000 * day.water_m3),
            str(day.hours),
            "calm" if day.is_calm else "",
        )
        for day in outlook.days
    )
    print_table(("Day", "Wind", "Gusts", "Water", "Hours known", "Tower work"), rows)
    for storm in outlook.storms:
        print(StormWarning(pump, storm, outlook.safe_wind_m_s).message(locale))
    print()
