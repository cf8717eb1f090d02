"""A scenario: a pump, its weather, what goes wrong and when, and what should come of it."""

import re
from dataclasses import dataclass, field, fields, replace
from importlib.resources import files
from os.path import expanduser, lexists
from pathlib import Path
from typing import Self

import tomlkit
from pydantic import Field, PrivateAttr, ValidationInfo, model_validator

from windpump.bench.plant.faults import FAULTS, Event, EventProblem, check_applies
from windpump.bench.plant.setup import DEFAULT_START_S, Setup
from windpump.bench.plant.weather import Climate, SteadyWind, Wind
from windpump.bench.plant.wind_file import at_hub, measured_wind
from windpump.bench.scenario_file import Bounds, Expect, ScenarioFile
from windpump.errors import InputError
from windpump.files import Hints, read_log
from windpump.inputs.quantities import Speed
from windpump.inputs.text import near_spelling, read_text, shown
from windpump.inputs.toml_file import MAX_BYTES, KeyProblem, Section, parse_toml
from windpump.machine import Machine, load_machine, parse_machine, shipped_machines

__all__ = [
    "Bounds",
    "Event",
    "Expect",
    "Scenario",
    "load_scenario",
    "parse_scenario",
    "shipped_scenarios",
    "with_life_used",
]

STRONGEST_MEAN_M_S = 40
_SHIPPED = files(__package__) / "scenarios"
_FILE_KEYS = ["wind_from", "wind_height", *(hint.name for hint in fields(Hints))]


@dataclass(frozen=True, kw_only=True, eq=False)
class Scenario(Setup):
    """`notes` holds what was assumed in reading a wind file, for the user to see."""

    name: str = "scenario"
    description: str = ""
    battery_mode: bool = False
    expect: Expect = field(default_factory=Expect)
    notes: tuple[str, ...] = ()

    def cause_begins_s(self, kind: str) -> float:
        """When the first fault that should raise this kind begins; 0 if it needs no fault."""
        return min((e.at_s for e in self.events if FAULTS[e.fault].alert == kind), default=0.0)


def shipped_scenarios() -> list[str]:
    names = (entry.name for entry in _SHIPPED.iterdir())
    return sorted(name.removesuffix(".toml") for name in names if name.endswith(".toml"))


def load_scenario(name_or_path: str | Path) -> Scenario:
    """A shipped scenario by its name, or else the scenario file at that path."""
    name, shipped = str(name_or_path), shipped_scenarios()
    if isinstance(name_or_path, str) and name in shipped:
        return parse_scenario((_SHIPPED / f"{name}.toml").read_text(encoding="utf-8"), name)
    if Path(name).stem == name and not lexists(name):
        near = near_spelling(name, shipped)
        hint = f'Did you mean "{near}"?' if near else "See `windpump bench list`."
        raise InputError(f"{shown(name)}: no such file or shipped scenario. {hint}")
    return parse_scenario(read_text(name_or_path, MAX_BYTES), name)


def parse_scenario(text: str, source: str) -> Scenario:
    """`source` names the text in messages, and paths are tried first in its folder."""
    return parse_toml(text, source, _ResolvedFile, context=Path(source)).scenario


def with_life_used(machine: Machine, used: dict[str, float]) -> Machine:
    """The machine, its text too, with the named parts already this far through their lives."""
    if not used:
        return machine
    document = tomlkit.parse(machine.text)
    parts = {str(part["name"]).strip(): part for part in document.get("parts", [])}
    for name, share in used.items():
        if name not in parts:
            near = near_spelling(name, parts)
            hint = f'Did you mean "{near}"?' if near else "List it there under [[parts]]."
            raise KeyProblem(("used", name), f"is not a part in the machine file. {hint}")
        parts[name]["life_used"] = share
    return parse_machine(tomlkit.dumps(document), machine.name)


class _ResolvedFile(ScenarioFile):
    """Opens the files that a scenario names while it is validated, so that errors get its lines."""

    _scenario: Scenario = PrivateAttr()

    @property
    def scenario(self) -> Scenario:
        return self._scenario

    @model_validator(mode="after")
    def _resolve(self, info: ValidationInfo) -> Self:
        source = Path(str(info.context))
        machine = with_life_used(self._machine(source.parent), self.used)
        wind, notes = self._wind(source.parent, machine)
        self._scenario = Scenario(
            name=source.stem,
            description=self.description,
            machine=machine,
            wind=wind,
            duration_s=round(self.duration_s),
            seed=self.seed,
            started_s=round(self.start.timestamp()) if self.start else DEFAULT_START_S,
            events=self._events(machine),
            hidden=self.hidden_differences,
            well=self.well,
            tank=self.tank,
            battery=self.battery,
            battery_mode=self.device.battery_mode,
            expect=self.expect,
            notes=notes,
        )
        return self

    def _machine(self, folder: Path) -> Machine:
        is_shipped = self.machine in shipped_machines()
        try:
            return load_machine(self.machine if is_shipped else _find(self.machine, folder))
        except InputError as error:
            raise KeyProblem(("machine",), f"cannot be used. {error}") from None

    def _events(self, machine: Machine) -> tuple[Event, ...]:
        events = tuple(table.event() for table in self.events)
        for number, event in enumerate(events):
            try:
                check_applies(event, machine)
            except EventProblem as error:
                raise KeyProblem(("events", number, error.key), error.problem) from None
        return events

    def _wind(self, folder: Path, machine: Machine) -> tuple[Wind, tuple[str, ...]]:
        """The wind, and notes on how it was read."""
        if not isinstance(self.wind, str) or not names_a_file(self.wind, folder):
            return self._synthetic_wind(), ()
        self._refuse(["weibull_shape"], "applies only to a mean wind, not to a file")
        path = _find(self.wind, folder)
        hints = Hints(self.wind_column, self.wind_unit, self.timezone, self.date_order)
        try:
            log = read_log(path, hints)
            wind, notes = measured_wind(log, path, self.wind_from_s, self.duration_s)
        except InputError as error:
            raise KeyProblem(("wind",), f"cannot be used. {_options_as_keys(error)}") from None
        wind = replace(wind, turbulence=self.turbulence)
        if self.wind_height_m is not None:
            if self.wind_height_m <= 2 * machine.site.roughness_m:
                raise KeyProblem(("wind_height",), "is too near the ground. Check its unit.")
            wind = at_hub(wind, self.wind_height_m, machine)
        return wind, (*log.detected.notes, *notes)

    def _synthetic_wind(self) -> Wind:
        self._refuse(_FILE_KEYS, "applies only to a wind file")
        mean_m_s = _MeanWind.model_validate({"wind": self.wind}).wind_m_s
        if self.weibull_shape is None:
            return SteadyWind(mean_m_s, self.turbulence)
        return Climate(mean_m_s, self.weibull_shape, self.turbulence)

    def _refuse(self, keys: list[str], reason: str) -> None:
        given = {type(self).model_fields[name].alias for name in self.model_fields_set}
        for key in keys:
            if key in given:
                raise KeyProblem((key,), f"{reason}. Remove it.")


class _MeanWind(Section):
    wind_m_s: Speed = Field(ge=0, le=STRONGEST_MEAN_M_S)


def _find(path: str, folder: Path) -> str:
    """The path beside the scenario if there is such a file, or else from the working folder."""
    path = expanduser(path) if "\0" not in path else shown(path)
    return str(folder / path) if lexists(folder / path) else path


def names_a_file(wind: str, folder: Path) -> bool:
    """Whether a wind is given as a path, and not as a speed."""
    has_suffix = re.search(r"\.[A-Za-z]\w*$", wind)
    begins_with_number = re.match(r"\s*[-+]?[.,]?\d", wind)
    return bool(has_suffix or not begins_with_number or lexists(_find(wind, folder)))


def _options_as_keys(error: InputError) -> str:
    """The log reader's advice names command-line options, which are keys in a scenario."""
    options = r"--(wind-column|wind-unit|timezone|date-order)"
    return re.sub(options, lambda found: "the key " + found[1].replace("-", "_"), str(error))
