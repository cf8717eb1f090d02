"""The core tables. Other topics add theirs to `metadata`, each with a revision in `migrations`."""

from sqlalchemy import (
    JSON,
    BigInteger,
    Boolean,
    Column,
    Double,
    ForeignKey,
    Index,
    Integer,
    LargeBinary,
    MetaData,
    SmallInteger,
    Table,
    Text,
    UniqueConstraint,
)

metadata = MetaData()
# SQLite numbers rows by itself only in a column declared as INTEGER.
Serial = BigInteger().with_variant(Integer(), "sqlite")


def pump_column(primary_key: bool = False) -> Column[int]:
    owner = ForeignKey("pumps.number", ondelete="CASCADE")
    return Column("pump", Integer, owner, primary_key=primary_key, nullable=False)


machines = Table(
    "machines",
    metadata,
    Column("digest", Text, primary_key=True),
    Column("text", Text, nullable=False),
)

pumps = Table(
    "pumps",
    metadata,
    Column("number", Integer, primary_key=True),
    Column("id", Text, nullable=False, unique=True),
    Column("name", Text, nullable=False),
    Column("folded_name", Text, nullable=False, unique=True),
    Column("key", LargeBinary, nullable=False),
    Column("link_token", Text, nullable=False, unique=True),
    Column("machine", Text, ForeignKey("machines.digest"), nullable=False),
    Column("calibration", JSON, nullable=False),
    Column("timezone", Text, nullable=False),
    Column("language", Text, nullable=False),
    Column("units", Text, nullable=False),
    Column("latitude", Double),
    Column("longitude", Double),
    Column("device_settings", JSON, nullable=False),
    Column("config_revision", Integer, nullable=False),
    Column("added_s", Double, nullable=False),
    sqlite_autoincrement=True,
)

# The newest that each device has said. `state` and `status` are message bodies.
live = Table(
    "live",
    metadata,
    pump_column(primary_key=True),
    Column("heard_s", Double),
    Column("gone_s", Double),
    Column("state", LargeBinary),
    Column("status", LargeBinary),
)

# `tail` describes the newest record, if it is firmly dated and nothing is stored beyond it.
journals = Table(
    "journals",
    metadata,
    pump_column(primary_key=True),
    Column("id", BigInteger, primary_key=True, autoincrement=False),
    Column("number", Integer, nullable=False),
    Column("next_seq", BigInteger, nullable=False),
    Column("widest", BigInteger, nullable=False),
    Column("tail", JSON(none_as_null=True)),
    sqlite_with_rowid=False,
)

records = Table(
    "records",
    metadata,
    pump_column(primary_key=True),
    Column("journal", Integer, primary_key=True, autoincrement=False),
    Column("first_seq", BigInteger, primary_key=True, autoincrement=False),
    Column("last_seq", BigInteger, primary_key=True, autoincrement=False),
    Column("origin", SmallInteger, primary_key=True, autoincrement=False),
    Column("counted", Boolean, nullable=False),
    Column("dating", SmallInteger, nullable=False),
    Column("start_s", BigInteger, nullable=False),
    Column("data", LargeBinary, nullable=False),
    Index("records_by_time", "pump", "start_s"),
    sqlite_with_rowid=False,
)

set_aside = Table(
    "set_aside",
    metadata,
    pump_column(primary_key=True),
    Column("journal", Integer, primary_key=True, autoincrement=False),
    Column("digest", LargeBinary, primary_key=True),
    Column("reason", Text, nullable=False),
    Column("received_s", Double, nullable=False),
    Column("data", LargeBinary, nullable=False),
)

# Messages that changed nothing. `pump_id` is empty where the topic named no known pump.
refusals = Table(
    "refusals",
    metadata,
    Column("pump_id", Text, primary_key=True),
    Column("reason", Text, primary_key=True),
    Column("messages", BigInteger, nullable=False),
)

# Stretches of history that wait to be diagnosed.
changes = Table(
    "changes",
    metadata,
    Column("number", Serial, primary_key=True),
    pump_column(),
    Column("from_s", BigInteger, nullable=False),
    Column("until_s", BigInteger, nullable=False),
    Index("changes_by_pump", "pump"),
    sqlite_autoincrement=True,
)

# Work on a pump after which diagnosis must forget what it had learned of a kind of part.
restarts = Table(
    "restarts",
    metadata,
    Column("number", Serial, primary_key=True),
    pump_column(),
    Column("at_s", BigInteger, nullable=False),
    Column("part_kind", Text),
    Index("restarts_by_pump", "pump", "at_s"),
    sqlite_autoincrement=True,
)

progress = Table(
    "progress",
    metadata,
    pump_column(primary_key=True),
    Column("version", BigInteger, nullable=False),
    Column("review_s", Double, nullable=False),
    Column("state", LargeBinary),
    Index("progress_by_review", "review_s"),
)

checkpoints = Table(
    "checkpoints",
    metadata,
    pump_column(primary_key=True),
    Column("through_s", BigInteger, primary_key=True, autoincrement=False),
    Column("state", LargeBinary, nullable=False),
)

hours = Table(
    "hours",
    metadata,
    pump_column(primary_key=True),
    Column("start_s", BigInteger, primary_key=True, autoincrement=False),
    Column("data", LargeBinary, nullable=False),
    sqlite_with_rowid=False,
)

days = Table(
    "days",
    metadata,
    pump_column(primary_key=True),
    Column("start_s", BigInteger, primary_key=True, autoincrement=False),
    Column("end_s", BigInteger, nullable=False),
    Column("parts", JSON, nullable=False),
    Column("data", LargeBinary, nullable=False),
    Column("before", LargeBinary, nullable=False),
)

alerts = Table(
    "alerts",
    metadata,
    Column("number", Serial, primary_key=True),
    pump_column(),
    Column("kind", Text, nullable=False),
    Column("subject", Text, nullable=False),
    Column("opened_s", Double, nullable=False),
    Column("closed_s", Double),
    Column("causes", JSON, nullable=False),
    Column("evidence", JSON, nullable=False),
    Column("withdrawn", Boolean, nullable=False),
    UniqueConstraint("pump", "kind", "subject", "opened_s", name="alert_identity"),
    Index("alerts_by_closing", "closed_s", "pump"),
    sqlite_autoincrement=True,
)

# Written in the same transaction as the alert, so that no change of one is lost or sent twice.
outbox = Table(
    "outbox",
    metadata,
    Column("number", Serial, primary_key=True),
    Column("alert", BigInteger, ForeignKey("alerts.number", ondelete="CASCADE"), nullable=False),
    Column("change", Text, nullable=False),
    Column("at_s", Double, nullable=False),
    sqlite_autoincrement=True,
)
