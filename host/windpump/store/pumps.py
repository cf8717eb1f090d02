"""The registered pumps."""

import hashlib
import unicodedata
from collections.abc import Collection
from dataclasses import dataclass, field, fields
from typing import TYPE_CHECKING, Any

from sqlalchemy import ColumnElement, Connection, bindparam, insert, select, true, update

from windpump.errors import InputError
from windpump.inputs.text import near_spelling, shown
from windpump.store import changes, tables
from windpump.store.tables import machines, pumps
from windpump.store.upsert import insert_if_new

if TYPE_CHECKING:
    from windpump.machine import Machine
    from windpump.models.pump_model import PumpModel

# What history is worked out from, and what a device is told.
_SHAPES_HISTORY = {"machine_text", "calibration", "timezone"}
_REACHES_DEVICE = {"machine_text", "calibration", "device_settings"}


@dataclass(frozen=True)
class Pump:
    """`number` is the key of its rows, `id` names it in topics, and `name` is for people."""

    number: int
    id: str
    name: str
    key: bytes = field(repr=False)
    link_token: str = field(repr=False)
    machine_text: str = field(repr=False)
    calibration: dict[str, float]
    timezone: str
    language: str
    units: str
    latitude: float | None
    longitude: float | None
    device_settings: dict[str, object] = field(repr=False)
    config_revision: int
    added_s: float

    @property
    def machine(self) -> "Machine":
        from windpump.machine import parse_machine

        return parse_machine(self.machine_text, "the pump's machine file")

    @property
    def model(self) -> "PumpModel":
        """The calibrated model. Pumps that are alike share one."""
        from windpump.models.pump_model import Calibration, pump_model

        return pump_model(self.machine, Calibration.from_json(self.calibration))


_PLAIN_FIELDS = [each.name for each in fields(Pump) if each.name != "machine_text"]
_BY_NUMBER = (
    select(*(pumps.c.get(each.name, machines.c.text) for each in fields(Pump)))
    .join_from(pumps, machines)
    .where(pumps.c.number == bindparam("number"))
)


def all_pumps(db: Connection) -> list[Pump]:
    """In order of name."""
    return _where(db, true())


def by_numbers(db: Connection, numbers: Collection[int]) -> list[Pump]:
    return _where(db, pumps.c.number.in_(numbers))


def by_number(db: Connection, number: int) -> Pump | None:
    """It is asked for every record, so its query is built once."""
    row = db.execute(_BY_NUMBER, {"number": number}).first()
    return Pump(*row) if row else None


def by_id(db: Connection, pump_id: str) -> Pump | None:
    return _one(db, pumps.c.id == pump_id) if pump_id.isprintable() else None


def by_token(db: Connection, link_token: str) -> Pump | None:
    return _one(db, pumps.c.link_token == link_token) if link_token.isprintable() else None


def by_name(db: Connection, name: str) -> Pump | None:
    """Capitals do not matter."""
    folded = _folded(name)
    return _one(db, pumps.c.folded_name == folded) if folded.encode(errors="ignore") else None


def named(db: Connection, name: str) -> Pump:
    """The pump that a user asked for, or an error that helps them."""
    if pump := by_name(db, name):
        return pump
    near = near_spelling(name, list(db.scalars(select(pumps.c.name))))
    hint = f'Did you mean "{near}"?' if near else "`windpump status` lists the pumps."
    raise InputError(f'There is no pump named "{shown(name)}". {hint}')


def keys(db: Connection, ids: Collection[str] | None = None) -> list[tuple[str, int, bytes]]:
    """The id, number and key of these pumps, or of all."""
    query = select(pumps.c.id, pumps.c.number, pumps.c.key)
    rows = db.execute(query if ids is None else query.where(pumps.c.id.in_(ids)))
    return [(row.id, row.number, row.key) for row in rows]


def create(db: Connection, **values: Any) -> Pump:  # noqa: ANN401
    """Takes every field of Pump but `number`, unchecked."""
    db.execute(insert(pumps), _columns(db, values))
    [pump] = _where(db, pumps.c.id == values["id"])
    db.execute(insert(tables.live), {"pump": pump.number})
    db.execute(insert(tables.progress), {"pump": pump.number, "version": 0, "review_s": 0})
    return pump


def change(db: Connection, pump: Pump, **values: Any) -> Pump:  # noqa: ANN401
    """Sets fields, unchecked. History is recomputed and the device told, where that is needed."""
    [stored] = by_numbers(db, [pump.number])
    values = {name: value for name, value in values.items() if value != getattr(stored, name)}
    if not values:
        return stored
    columns = _columns(db, values)
    if _REACHES_DEVICE & values.keys():
        columns["config_revision"] = pumps.c.config_revision + 1
    db.execute(update(pumps).where(pumps.c.number == pump.number).values(columns))
    if _SHAPES_HISTORY & values.keys():
        changes.recompute(db, pump.number)
    return by_numbers(db, [pump.number])[0]


def raise_revision(db: Connection, pump: Pump, above: int) -> Pump:
    behind = update(pumps).where(pumps.c.number == pump.number, pumps.c.config_revision <= above)
    db.execute(behind.values(config_revision=above + 1))
    return by_numbers(db, [pump.number])[0]


def _columns(db: Connection, values: dict[str, Any]) -> dict[str, Any]:
    columns = dict(values)
    if "name" in columns:
        columns["folded_name"] = _folded(columns["name"])
    if (text := columns.pop("machine_text", None)) is not None:
        columns["machine"] = hashlib.sha256(text.encode()).hexdigest()
        db.execute(insert_if_new(db, machines), {"digest": columns["machine"], "text": text})
    return columns


def _folded(name: str) -> str:
    printable = "".join(letter for letter in name if letter.isprintable())
    return unicodedata.normalize("NFKC", printable).casefold().strip()


def _one(db: Connection, condition: ColumnElement[bool]) -> Pump | None:
    return next(iter(_where(db, condition)), None)


def _where(db: Connection, condition: ColumnElement[bool]) -> list[Pump]:
    rows = db.execute(select(pumps).where(condition).order_by(pumps.c.folded_name)).mappings().all()
    if not rows:
        return []
    # Fetched apart, so that a fleet of one design holds one copy of its machine file.
    wanted = select(machines).where(machines.c.digest.in_({row["machine"] for row in rows}))
    texts = {row.digest: row.text for row in db.execute(wanted)}
    return [
        Pump(machine_text=texts[row["machine"]], **{name: row[name] for name in _PLAIN_FIELDS})
        for row in rows
    ]
