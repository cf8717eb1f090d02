"""What version 1 of the API takes and gives. Fields may be added, but never changed or removed."""

from datetime import date, datetime
from typing import Annotated, Literal

from pydantic import AwareDatetime, BaseModel, ConfigDict, Field

from windpump.health.alerts import Urgency
from windpump.service.condition import Condition


class Reading(BaseModel):
    time: datetime
    wind_m_s: float
    rpm: float
    flow_l_min: float


class Alert(BaseModel):
    number: int
    pump: str = Field(description="The pump's id.")
    kind: str
    opened: datetime
    closed: datetime | None
    causes: list[str] = Field(description="The likeliest first.")
    urgency: Urgency
    evidence: dict[str, float]
    part: str | None = None
    acknowledged_by: str | None = None
    snoozed_until: datetime | None = None


class Pump(BaseModel):
    id: str
    name: str
    machine: str
    timezone: str
    latitude: float | None
    longitude: float | None
    condition: Condition
    reading: Reading | None = Field(description="The newest, however old.")
    total_litres: float
    alerts: list[Alert] = Field(description="Those open, the most pressing first.")


class Step(BaseModel):
    """Means between `start` and `end`; null where unknown."""

    start: datetime
    end: datetime
    measured_s: float
    litres: float | None
    wind_m_s: float | None
    gust_m_s: float | None
    rpm: float | None


class Part(BaseModel):
    """The dates are null for a part that has only a margin."""

    name: str
    life_used: float
    due_early: datetime | None
    due: datetime | None
    due_late: datetime | None
    replace_by: datetime | None
    governed_by: str | None


class Service(BaseModel):
    entry: int
    part: str
    action: str
    at: datetime
    failed: bool
    cost: float | None
    note: str
    undone: datetime | None


class Job(BaseModel):
    action: str
    part: str
    designation: str | None
    reason: str
    due: datetime


class Visit(BaseModel):
    pump: str = Field(description="The pump's id.")
    date: date
    trip: int
    stopped: bool
    jobs: list[Job]
    cost: float


class Spare(BaseModel):
    part: str
    designation: str | None
    count: int
    price: float
    order_by: datetime


class Schedule(BaseModel):
    visits: list[Visit]
    spares: list[Spare]
    unplaced_jobs: int = Field(description="Due in the period, but every day is full.")
    cost: float


class NewService(BaseModel):
    model_config = ConfigDict(extra="forbid", allow_inf_nan=False)

    part: str = Field(max_length=200, description='A part\'s name, or "all" to grease or inspect.')
    action: Literal["replace", "grease", "retension", "inspect"] = "replace"
    at: AwareDatetime | None = Field(None, description="By default, now.")
    failed: bool = False
    cost: float | None = None
    note: str = ""


class Acknowledgement(BaseModel):
    model_config = ConfigDict(extra="forbid", allow_inf_nan=False)

    snooze_hours: Annotated[float, Field(ge=0, le=24 * 366)] = 0


class Failure(BaseModel):
    detail: str
