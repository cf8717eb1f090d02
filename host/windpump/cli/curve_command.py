"""`windpump curve`: a machine at one wind."""

import math
from dataclasses import asdict
from typing import TYPE_CHECKING, Annotated

import typer

from windpump.cli.amounts import amount
from windpump.cli.common import AsJson, MachineArgument, new_app, print_json

if TYPE_CHECKING:
    from windpump.models.pump_model import PumpModel

app = new_app()

_LINES = (
    ("Rotor speed", "rpm", "{:.1f} rpm"),
    ("Tip speed ratio", "tip_speed_ratio", "{:.2f}"),
    ("Rotor power", "power_w", "{:.1f} W"),
    ("Rotor torque", "torque_nm", "{:.2f} N m"),
    ("Load torque", "load_nm", "{:.2f} N m"),
    ("Thrust", "thrust_n", "{:.1f} N"),
    ("Pump force", "pump_force_n", "{:.1f} N"),
    ("Flow", "flow_l_min", "{:.1f} L/min"),
)
_STATES = {
    "held": "at the speed given",
    "stopped": "stopped: too little wind to keep it running",
    "pumping": "pumping",
    "slipping": "running, with the rope slipping on its wheel",
}


@app.command()
def curve(
    machine: MachineArgument,
    wind: Annotated[str, typer.Option(metavar="M_S", help='The wind at the hub: 7, or "25 km/h".')],
    rpm: Annotated[
        str | None,
        typer.Option(
            metavar="N", help="Hold the rotor at this speed, instead of letting it settle."
        ),
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Work out a machine's speed, power and flow at one wind."""
    from windpump.machine import load_machine
    from windpump.models.pump_model import pump_model
    from windpump.models.validity import range_notes

    wind_m_s, held_rpm = amount("--wind", wind, "m/s", 0, 100), amount("--rpm", rpm, "rpm", 0, 2e4)
    model = pump_model(load_machine(machine))
    point = asdict(model.operating_point(wind_m_s, held_rpm))
    figures = {name: round(float(value), 6) for name, value in point.items()}
    state = "held" if held_rpm is not None else _state(model, figures["rpm"])
    notes = _past_a_limit(model, wind_m_s) + range_notes(model, wind_m_s, figures["rpm"])
    winds = {"start_wind_m_s": model.start_wind_m_s, "stall_wind_m_s": model.stall_wind_m_s}
    if as_json:
        known = {
            name: round(value, 2) if value < math.inf else None for name, value in winds.items()
        }
        print_json({**figures, "state": state, **known, "notes": notes})
        return
    print(f"{model.machine.name} at {wind_m_s:.4g} m/s, {_STATES[state]}")
    for label, name, form in _LINES:
        print(f"  {label:<17}{form.format(figures[name])}")
    print(start_and_stall(model))
    for note in notes:
        print(f"Outside the valid range: {note}")


def start_and_stall(model: "PumpModel") -> str:
    from windpump.models.validity import why_it_never_pumps

    return why_it_never_pumps(model) or (
        f"It starts from rest at {model.start_wind_m_s:.1f} m/s, and stalls below "
        f"{model.stall_wind_m_s:.1f} m/s."
    )


def _past_a_limit(model: "PumpModel", wind_m_s: float) -> list[str]:
    from windpump.models.limits import first_limit

    limit = first_limit(model, "pumping")
    if limit is None or wind_m_s <= limit.wind_m_s:
        return []
    return [
        f"This is above the safe wind of {limit.wind_m_s:.1f} m/s ({limit.part}: {limit.mode}), "
        "so the machine may break."
    ]


def _state(model: "PumpModel", rpm: float) -> str:
    if not rpm:
        return "stopped"
    return "slipping" if model.slip_rpm is not None and rpm > model.slip_rpm else "pumping"
