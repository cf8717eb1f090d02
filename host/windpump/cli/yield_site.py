"""The options of `windpump yield` that describe the site: its air, its ground and its wind."""

from pathlib import Path
from typing import TYPE_CHECKING

from windpump.cli.amounts import amount
from windpump.errors import InputError
from windpump.machine import Machine
from windpump.machine.site import Site
from windpump.models.stations import MAST_HEIGHT_M, ROUGHNESS_CLASSES_M, station_named
from windpump.models.wind import air_density_kg_m3, height_factor
from windpump.models.wind_steps import LONGEST_STEADY_S, SYNTHETIC_YEARS, WindSteps

if TYPE_CHECKING:
    from windpump.files import Log

_HIGHEST_MEAN_M_S = 25
_CLEAR_OF_GROUND = 2  # roughness lengths: the logarithmic profile means nothing lower down


def in_air(
    machine: Machine, density: str | None, altitude: str | None, temperature: str | None
) -> Machine:
    kg_m3 = amount("--air-density", density, "kg/m^3", 0.5, 1.7)
    if altitude is not None or temperature is not None:
        if kg_m3:
            raise InputError("Give either --air-density, or --altitude and --temperature.")
        celsius = amount("--temperature", temperature, "degC", -50, 55)
        altitude_m = amount("--altitude", altitude or "0", "m", -450, 6000)
        kg_m3 = air_density_kg_m3(altitude_m, None if celsius is None else celsius + 273.15)
    if not kg_m3:
        return machine
    site = machine.site.model_copy(update={"air_density_kg_m3": kg_m3})
    return machine.model_copy(update={"site": site})


def to_hub(site: Site, height: str | None, roughness: str | None, *, from_station: bool) -> float:
    """The wind at the hub over the wind given."""
    height_m = amount("--wind-height", height, "m", 0.5, 300) or from_station * MAST_HEIGHT_M
    if not height_m:
        if roughness is not None:
            raise InputError("--roughness only corrects for height. Add --wind-height.")
        return 1.0
    named_m = ROUGHNESS_CLASSES_M.get((roughness or "").lower().replace("-", " "))
    if roughness and not named_m and roughness[0].isalpha():
        classes = ", ".join(ROUGHNESS_CLASSES_M)
        raise InputError(f'--roughness: give a length like "0.03 m", or a class: {classes}.')
    roughness_m = named_m or amount("--roughness", roughness, "m", 1e-5, 10) or site.roughness_m
    if min(height_m, site.hub_height_m) < _CLEAR_OF_GROUND * roughness_m:
        raise InputError(
            f"--wind-height: the mast ({height_m:g} m) and the hub ({site.hub_height_m:g} m) must "
            f"stand well above the roughness length ({roughness_m:g} m). Check all three."
        )
    return height_factor(height_m, site.hub_height_m, roughness_m)


def synthetic(
    mean: str | None, monthly: str | None, station: str | None, shape: str | None
) -> tuple[WindSteps, list[str]]:
    k = amount("--weibull-shape", shape, "", 1, 10) or 2.0
    notes = [f"The figures are means of {SYNTHETIC_YEARS} synthetic years (Weibull, k = {k:g})."]
    if station is not None:
        table = station_named(station)
        means_m_s = list(table.monthly_m_s)
        notes.append(
            f"{table.name}, {table.first_month} to {table.last_month}: daytime means, in whole "
            "m/s. They are applied to the night too, which is usually calmer."
        )
    elif monthly is not None:
        texts = monthly.split(",") if "," in monthly else monthly.split()
        if len(texts) != 12:
            raise InputError(
                f"--monthly has {len(texts)} values. Give twelve, with commas between."
            )
        means_m_s = [amount("--monthly", text, "m/s", 0, _HIGHEST_MEAN_M_S) for text in texts]
    else:
        means_m_s = [amount("--mean-wind", mean or "", "m/s", 0, _HIGHEST_MEAN_M_S)] * 12
    return WindSteps.from_means(means_m_s, k), notes


def measured(log: "Log", path: Path) -> tuple[WindSteps, list[str]]:
    if log.mean_wind_m_s is None:
        raise InputError(f"{path}: no row has a wind speed. Name its column with --wind-column.")
    steps, notes = WindSteps.from_log(log.time_s, log.wind_m_s, log.interval_s), []
    if log.interval_s > LONGEST_STEADY_S:
        notes.append("The rows are long means, so the wind within each one is synthetic.")
    if len(set(steps.month[::6])) < 12:
        notes.append("The file does not cover every month, so a whole year may differ.")
    return steps, notes
