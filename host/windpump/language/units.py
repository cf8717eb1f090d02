"""The systems of units that a reader can choose."""

from dataclasses import dataclass

from windpump.language.catalogue import N_

LITRES_PER_US_GALLON = 3.785411784
LITRES_PER_IMPERIAL_GALLON = 4.54609


@dataclass(frozen=True)
class Unit:
    symbol: str
    size: float  # in litres, L/min, m/s or metres


@dataclass(frozen=True)
class UnitSystem:
    title: str
    volume: Unit
    flow: Unit
    wind: Unit
    length: Unit


_LITRE = Unit(N_("L"), 1.0)
_LITRE_A_MINUTE = Unit(N_("L/min"), 1.0)
_METRE = Unit(N_("m"), 1.0)
_FOOT = Unit(N_("ft"), 0.3048)
_MILE_AN_HOUR = Unit(N_("mph"), 0.44704)


def _gallons(title: str, litres: float) -> UnitSystem:
    return UnitSystem(
        title, Unit(N_("gal"), litres), Unit(N_("gal/min"), litres), _MILE_AN_HOUR, _FOOT
    )


UNIT_SYSTEMS = {
    "metric": UnitSystem(
        N_("Litres, metres a second"), _LITRE, _LITRE_A_MINUTE, Unit(N_("m/s"), 1.0), _METRE
    ),
    "metric-kmh": UnitSystem(
        N_("Litres, kilometres an hour"), _LITRE, _LITRE_A_MINUTE, Unit(N_("km/h"), 1 / 3.6), _METRE
    ),
    "us": _gallons(N_("US gallons, miles an hour"), LITRES_PER_US_GALLON),
    "imperial": _gallons(N_("Imperial gallons, miles an hour"), LITRES_PER_IMPERIAL_GALLON),
}
