"""The keys of a scenario file, and the checks that need nothing but the file."""

from datetime import UTC, date, datetime, time
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from windpump.bench.plant.faults import FAULTS, Event, EventProblem
from windpump.bench.plant.setup import Battery, Tank, Well
from windpump.inputs.quantities import Duration, Length, Volume
from windpump.inputs.text import near_spelling
from windpump.inputs.toml_file import KeyProblem, Section
from windpump.machine.values import Ratio

FORMAT = 1
ANY_FAULT = "any fault"
FAULT_ALERTS = tuple(dict.fromkeys(fault.alert for fault in FAULTS.values() if fault.alert))
ALERT_KINDS = (*FAULT_ALERTS, "overspeed", "inspect", "part-due", "battery-low")
LONGEST_S = 30 * 366 * 86_400
MOST_EVENTS = 500

Time = Annotated[Duration, Field(ge=0, le=LONGEST_S)]


def _known_kind(kind: str) -> str:
    if kind in ALERT_KINDS:
        return kind
    near = near_spelling(kind, ALERT_KINDS)
    hint = f'Did you mean "{near}"?' if near else f"The kinds are: {', '.join(ALERT_KINDS)}."
    raise KeyProblem((), f"is not a kind of alert. {hint}")


def _listed(value: object) -> object:
    return [value] if isinstance(value, str) else value


def _moment(value: object) -> datetime:
    try:
        moment = datetime.fromisoformat(value) if isinstance(value, str) else value
    except ValueError:
        moment = None
    if type(moment) is date:
        moment = datetime.combine(moment, time())
    if not isinstance(moment, datetime) or not 2000 <= moment.year < 2100:
        raise KeyProblem((), "is not a time in this century. Write it like 2025-06-01T06:00:00Z.")
    return moment if moment.tzinfo else moment.replace(tzinfo=UTC)


Kind = Annotated[str, AfterValidator(_known_kind)]
KindOrAny = Annotated[str, AfterValidator(lambda k: k if k == ANY_FAULT else _known_kind(k))]


class EventTable(Section):
    at_s: Time
    fault: str
    lasts_s: Duration | None = Field(default=None, gt=0, le=LONGEST_S)
    severity: Ratio | None = None
    onset_s: Time = 0.0
    by_s: Duration | None = Field(default=None, ge=-LONGEST_S, le=LONGEST_S)

    @model_validator(mode="after")
    def _check(self) -> Self:
        try:
            self.event()
        except EventProblem as error:
            raise KeyProblem((error.key,), error.problem) from None
        return self

    def event(self) -> Event:
        return Event(self.at_s, self.fault, self.lasts_s, self.severity, self.onset_s, self.by_s)


class Bounds(Section):
    """Both ends are included, and either may be left out."""

    min: float | None = None
    max: float | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.min is not None and self.max is not None and self.min > self.max:
            raise KeyProblem(("max",), "is less than min. Swap them.")
        return self

    def __contains__(self, value: float) -> bool:
        return (self.min is None or value >= self.min) and (self.max is None or value <= self.max)


def _bounds_of_litres(table: object) -> object:
    """Plain numbers are litres; any other volume has its unit."""
    if not isinstance(table, dict):
        return table
    with_units = {key: value for key, value in table.items() if isinstance(value, str)}
    volumes = _Volumes.model_validate(with_units).model_dump(exclude_none=True)
    return table | {key: 1000 * volume_m3 for key, volume_m3 in volumes.items()}


class _Volumes(Section):
    min: Volume | None = None
    max: Volume | None = None


def _exactly(count: object) -> object:
    return {"min": count, "max": count} if isinstance(count, int) else count


class Expect(Section):
    """`within_s` holds, for a kind, the longest time from the start of its fault to the alert."""

    alerts: Annotated[tuple[Kind, ...], BeforeValidator(_listed)] = ()
    within_s: dict[str, Time] = Field(default_factory=dict)
    never: Annotated[tuple[KindOrAny, ...], BeforeValidator(_listed)] = ()
    litres: Annotated[Bounds | None, BeforeValidator(_bounds_of_litres)] = None
    records: Annotated[Bounds | None, BeforeValidator(_exactly)] = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        for kind in self.within_s:
            try:
                _known_kind(kind)
            except KeyProblem as problem:
                raise KeyProblem(("within", kind), str(problem)) from None
        if both := [kind for kind in self.required if kind in self.never]:
            raise KeyProblem(("never",), f'has "{both[0]}", which is also expected. Keep one.')
        return self

    @property
    def required(self) -> tuple[str, ...]:
        """The kinds that must open: those in `alerts` and those in `within`."""
        return tuple(dict.fromkeys([*self.alerts, *self.within_s]))

    @property
    def forbidden(self) -> tuple[str, ...]:
        """The kinds that must not open. "any fault" is each kind of fault that is not required."""
        faults = FAULT_ALERTS if ANY_FAULT in self.never else ()
        kinds = dict.fromkeys([*faults, *self.never])
        return tuple(kind for kind in kinds if kind not in (ANY_FAULT, *self.required))


class Device(Section):
    battery_mode: bool = False


class ScenarioFile(Section):
    format: Literal[1] = 1
    description: str = ""
    machine: str
    duration_s: Duration = Field(ge=1, le=LONGEST_S)
    seed: int = Field(default=1, ge=0, lt=2**63)
    start: Annotated[datetime, BeforeValidator(_moment)] | None = None
    hidden_differences: bool = True

    wind: Any
    turbulence: Ratio | None = Field(default=None, ge=0, le=0.5)
    weibull_shape: float | None = Field(default=None, ge=1, le=10)
    wind_from_s: Time = 0.0
    wind_height_m: Length | None = Field(default=None, gt=0, le=500)
    wind_column: str | None = None
    wind_unit: str | None = None
    timezone: str | None = None
    date_order: Literal["dmy", "mdy"] | None = None

    used: dict[str, Annotated[Ratio, Field(ge=0, le=10)]] = Field(default_factory=dict)
    device: Device = Field(default_factory=Device)
    well: Well = Field(default_factory=Well)
    tank: Tank = Field(default_factory=Tank)
    battery: Battery = Field(default_factory=Battery)
    events: tuple[EventTable, ...] = Field(default=(), max_length=MOST_EVENTS)
    expect: Expect = Field(default_factory=Expect)

    @model_validator(mode="before")
    @classmethod
    def _refuse_newer(cls, table: object) -> object:
        version = table.get("format") if isinstance(table, dict) else None
        if isinstance(version, int) and version > FORMAT:
            raise KeyProblem(("format",), f"is newer than format {FORMAT}. Upgrade windpump.")
        return table

    @model_validator(mode="after")
    def _check(self) -> Self:
        for number, event in enumerate(self.events):
            if event.at_s >= self.duration_s:
                raise KeyProblem(
                    ("events", number, "at"), "is not before the end. Lengthen the duration."
                )
        return self
