"""The core tables."""

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None


def upgrade() -> None:
    op.create_table(
        "machines",
        sa.Column("digest", sa.Text(), nullable=False),
        sa.Column("text", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("digest"),
    )
    op.create_table(
        "refusals",
        sa.Column("pump_id", sa.Text(), nullable=False),
        sa.Column("reason", sa.Text(), nullable=False),
        sa.Column("messages", sa.BigInteger(), nullable=False),
        sa.PrimaryKeyConstraint("pump_id", "reason"),
    )
    op.create_table(
        "pumps",
        sa.Column("number", sa.Integer(), nullable=False),
        sa.Column("id", sa.Text(), nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("folded_name", sa.Text(), nullable=False),
        sa.Column("key", sa.LargeBinary(), nullable=False),
        sa.Column("link_token", sa.Text(), nullable=False),
        sa.Column("machine", sa.Text(), nullable=False),
        sa.Column("calibration", sa.JSON(), nullable=False),
        sa.Column("timezone", sa.Text(), nullable=False),
        sa.Column("language", sa.Text(), nullable=False),
        sa.Column("units", sa.Text(), nullable=False),
        sa.Column("latitude", sa.Double(), nullable=True),
        sa.Column("longitude", sa.Double(), nullable=True),
        sa.Column("device_settings", sa.JSON(), nullable=False),
        sa.Column("config_revision", sa.Integer(), nullable=False),
        sa.Column("added_s", sa.Double(), nullable=False),
        sa.ForeignKeyConstraint(
            ["machine"],
            ["machines.digest"],
        ),
        sa.PrimaryKeyConstraint("number"),
        sa.UniqueConstraint("folded_name"),
        sa.UniqueConstraint("id"),
        sa.UniqueConstraint("link_token"),
        sqlite_autoincrement=True,
    )
    op.create_table(
        "alerts",
        sa.Column("number", sa.BigInteger().with_variant(sa.Integer(), "sqlite"), nullable=False),
        sa.Column("pump", sa.Integer(), nullable=False),
        sa.Column("kind", sa.Text(), nullable=False),
        sa.Column("subject", sa.Text(), nullable=False),
        sa.Column("opened_s", sa.Double(), nullable=False),
        sa.Column("closed_s", sa.Double(), nullable=True),
        sa.Column("causes", sa.JSON(), nullable=False),
        sa.Column("evidence", sa.JSON(), nullable=False),
        sa.Column("withdrawn", sa.Boolean(), nullable=False),
        sa.ForeignKeyConstraint(["pump"], ["pumps.number"], ondelete="CASCADE"),
        sa.PrimaryKeyConstraint("number"),
        sa.UniqueConstraint("pump", "kind", "subject", "opened_s", name="alert_identity"),
        sqlite_autoincrement=True,
    )
    op.create_index("alerts_by_closing", "alerts", ["closed_s", "pump"], unique=False)
    op.create_table(
        "changes",
        sa.Column("number", sa.BigInteger().with_variant(sa.Integer(), "sqlite"), nullable=False),
        sa.Column("pump", sa.Integer(), nullable=False),
        sa.Column("from_s", sa.BigInteger(), nullable=False),
        sa.Column("until_s", sa.BigInteger(), nullable=False),
        sa.ForeignKeyConstraint(["pump"], ["pumps.number"], ondelete="CASCADE"),
        sa.PrimaryKeyConstraint("number"),
        sqlite_autoincrement=True,
    )
    op.create_index("changes_by_pump", "changes", ["pump"], unique=False)
    op.create_table(
        "checkpoints",
        sa.Column("pump", sa.Integer(), nullable=False),
        sa.Column("through_s", sa.BigInteger(), autoincrement=False, nullable=False),
        sa.Column("state", sa.LargeBinary(), nullable=False),
        sa.ForeignKeyConstraint(["pump"], ["pumps.number"], ondelete="CASCADE"),
        sa.PrimaryKeyConstraint("pump", "through_s"),
    )
    op.create_table(
        "days",
        sa.Column("pump", sa.Integer(), nullable=False),
        sa.Column("start_s", sa.BigInteger(), autoincrement=False, nullable=False),
        sa.Column("end_s", sa.BigInteger(), nullable=False),
        sa.Column("parts", sa.JSON(), nullable=False),
        sa.Column("data", sa.LargeBinary(), nullable=False),
        sa.Column("before", sa.LargeBinary(), nullable=False),
        sa.ForeignKeyConstraint(["pump"], ["pumps.number"], ondelete="CASCADE"),
        sa.PrimaryKeyConstraint("pump", "start_s"),
    )
    op.create_table(
        "hours",
        sa.Column("pump", sa.Integer(), nullable=False),
        sa.Column("start_s", sa.BigInteger(), autoincrement=False, nullable=False),
        sa.Column("data", sa.LargeBinary(), nullable=False),
        sa.ForeignKeyConstraint(["pump"], ["pumps.number"], ondelete="CASCADE"),
        sa.PrimaryKeyConstraint("pump", "start_s"),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "journals",
        sa.Column("pump", sa.Integer(), nullable=False),
        sa.Column("id", sa.BigInteger(), autoincrement=False, nullable=False),
        sa.Column("number", sa.Integer(), nullable=False),
        sa.Column("next_seq", sa.BigInteger(), nullable=False),
        sa.Column("widest", sa.BigInteger(), nullable=False),
        sa.Column("tail", sa.JSON(none_as_null=True), nullable=True),
        sa.ForeignKeyConstraint(["pump"], ["pumps.number"], ondelete="CASCADE"),
        sa.PrimaryKeyConstraint("pump", "id"),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "live",
        sa.Column("pump", sa.Integer(), nullable=False),
        sa.Column("heard_s", sa.Double(), nullable=True),
        sa.Column("gone_s", sa.Double(), nullable=True),
        sa.Column("state", sa.LargeBinary(), nullable=True),
        sa.Column("status", sa.LargeBinary(), nullable=True),
        sa.ForeignKeyConstraint(["pump"], ["pumps.number"], ondelete="CASCADE"),
        sa.PrimaryKeyConstraint("pump"),
    )
    op.create_table(
        "progress",
        sa.Column("pump", sa.Integer(), nullable=False),
        sa.Column("version", sa.BigInteger(), nullable=False),
        sa.Column("review_s", sa.Double(), nullable=False),
        sa.Column("state", sa.LargeBinary(), nullable=True),
        sa.ForeignKeyConstraint(["pump"], ["pumps.number"], ondelete="CASCADE"),
        sa.PrimaryKeyConstraint("pump"),
    )
    op.create_index("progress_by_review", "progress", ["review_s"], unique=False)
    op.create_table(
        "records",
        sa.Column("pump", sa.Integer(), nullable=False),
        sa.Column("journal", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("first_seq", sa.BigInteger(), autoincrement=False, nullable=False),
        sa.Column("last_seq", sa.BigInteger(), autoincrement=False, nullable=False),
        sa.Column("origin", sa.SmallInteger(), autoincrement=False, nullable=False),
        sa.Column("counted", sa.Boolean(), nullable=False),
        sa.Column("dating", sa.SmallInteger(), nullable=False),
        sa.Column("start_s", sa.BigInteger(), nullable=False),
        sa.Column("data", sa.LargeBinary(), nullable=False),
        sa.ForeignKeyConstraint(["pump"], ["pumps.number"], ondelete="CASCADE"),
        sa.PrimaryKeyConstraint("pump", "journal", "first_seq", "last_seq", "origin"),
        sqlite_with_rowid=False,
    )
    op.create_index("records_by_time", "records", ["pump", "start_s"], unique=False)
    op.create_table(
        "restarts",
        sa.Column("number", sa.BigInteger().with_variant(sa.Integer(), "sqlite"), nullable=False),
        sa.Column("pump", sa.Integer(), nullable=False),
        sa.Column("at_s", sa.BigInteger(), nullable=False),
        sa.Column("part_kind", sa.Text(), nullable=True),
        sa.ForeignKeyConstraint(["pump"], ["pumps.number"], ondelete="CASCADE"),
        sa.PrimaryKeyConstraint("number"),
        sqlite_autoincrement=True,
    )
    op.create_index("restarts_by_pump", "restarts", ["pump", "at_s"], unique=False)
    op.create_table(
        "set_aside",
        sa.Column("pump", sa.Integer(), nullable=False),
        sa.Column("journal", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("digest", sa.LargeBinary(), nullable=False),
        sa.Column("reason", sa.Text(), nullable=False),
        sa.Column("received_s", sa.Double(), nullable=False),
        sa.Column("data", sa.LargeBinary(), nullable=False),
        sa.ForeignKeyConstraint(["pump"], ["pumps.number"], ondelete="CASCADE"),
        sa.PrimaryKeyConstraint("pump", "journal", "digest"),
    )
    op.create_table(
        "outbox",
        sa.Column("number", sa.BigInteger().with_variant(sa.Integer(), "sqlite"), nullable=False),
        sa.Column("alert", sa.BigInteger(), nullable=False),
        sa.Column("change", sa.Text(), nullable=False),
        sa.Column("at_s", sa.Double(), nullable=False),
        sa.ForeignKeyConstraint(["alert"], ["alerts.number"], ondelete="CASCADE"),
        sa.PrimaryKeyConstraint("number"),
        sqlite_autoincrement=True,
    )
