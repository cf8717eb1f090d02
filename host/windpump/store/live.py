"""The newest that each device has said, and the count of messages that were refused."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass

from sqlalchemy import ColumnElement, Connection, select, true

from pumpcore.codec import Reader, Writer
from pumpcore.messages import Message, State, Status
from pumpcore.record import STATE_NAMES
from windpump.store import bulk
from windpump.store.among import among, listed
from windpump.store.pumps import Pump
from windpump.store.tables import live, pumps, refusals
from windpump.store.upsert import upsert

_WITH_REVISION = select(live, pumps.c.config_revision, pumps.c.id).join(pumps)
_LOCK = (
    _WITH_REVISION.where(among(live.c.pump, "numbers"))
    .order_by(live.c.pump)
    .with_for_update(of=live)
)


@dataclass(frozen=True)
class Reading:
    """The pump at one moment. `state` is one of `pumpcore.record.STATE_NAMES`."""

    at_s: float
    state: str
    wind_m_s: float
    rpm: float
    flow_l_min: float

    @staticmethod
    def of(pump: Pump, state: State) -> "Reading":
        sensors = pump.machine.sensors
        return Reading(
            state.unix,
            STATE_NAMES[state.state if state.state < len(STATE_NAMES) else 0],
            sensors.anemometer.speed_m_s(state.wind_mhz / 1000),
            state.rotor_mhz / 1000 * 60 / sensors.rotor.pulses_per_turn,
            sensors.flow.flow_l_min(state.flow_mhz / 1000),
        )


@dataclass
class Live:
    """`heard_s` is when the device last proved to be alive, by the host's clock.

    `gone_s` is when the broker last said that it had dropped off, which is only a hint.
    `config_revision` is the host's; the device's own is in `status.health`.
    """

    pump_number: int
    heard_s: float | None
    gone_s: float | None
    state_body: bytes | None
    status_body: bytes | None
    config_revision: int
    pump_id: str

    @property
    def state(self) -> State | None:
        return State.read(Reader(self.state_body)) if self.state_body else None

    @property
    def status(self) -> Status | None:
        return Status.read(Reader(self.status_body)) if self.status_body else None


def body_of(message: Message) -> bytes:
    writer = Writer()
    message.write(writer)
    return writer.finish()


def of_pump(db: Connection, pump: Pump) -> Live:
    return _where(db, live.c.pump == pump.number)[pump.number]


def of_fleet(db: Connection) -> dict[int, Live]:
    """By pump number."""
    return _where(db, true())


def of_numbers(db: Connection, numbers: Collection[int]) -> dict[int, Live]:
    return _where(db, live.c.pump.in_(numbers))


def silent_since(db: Connection, time_s: float) -> dict[int, Live]:
    return _where(db, live.c.heard_s <= time_s)


def lock(db: Connection, numbers: Collection[int]) -> dict[int, Live]:
    """Keeps other workers from these pumps until the transaction ends."""
    return {row[0]: Live(*row) for row in db.execute(_LOCK, {"numbers": listed(numbers)}).all()}


def save(db: Connection, changed: Collection[Live]) -> None:
    rows = [(e.pump_number, e.heard_s, e.gone_s, e.state_body, e.status_body) for e in changed]
    bulk.put(db, live, rows)


def count_refusals(db: Connection, counts: Mapping[tuple[str, str], int]) -> None:
    """Adds to the counts, which are keyed by pump id and reason."""
    rows = [
        {"pump_id": pump_id, "reason": reason, "messages": messages}
        for (pump_id, reason), messages in sorted(counts.items())
    ]
    if rows:
        db.execute(upsert(db, refusals, add="messages"), rows)


def refused(db: Connection) -> dict[str, dict[str, int]]:
    """Counts by pump id, then by reason. The id is empty for topics of no known pump."""
    counts: dict[str, dict[str, int]] = {}
    for row in db.execute(select(refusals)):
        counts.setdefault(row.pump_id, {})[row.reason] = row.messages
    return counts


def _where(db: Connection, condition: ColumnElement[bool]) -> dict[int, Live]:
    return {row[0]: Live(*row) for row in db.execute(_WITH_REVISION.where(condition))}
