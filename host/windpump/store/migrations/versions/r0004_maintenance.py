"""The maintenance tables."""

import sqlalchemy as sa
from alembic import op

revision = "0004"
down_revision = "0003"


def upgrade() -> None:
    op.create_table(
        "fleet_notes",
        sa.Column("topic", sa.Text(), nullable=False),
        sa.Column("value", sa.JSON(), nullable=False),
        sa.PrimaryKeyConstraint("topic"),
    )
    op.create_table(
        "pump_notes",
        sa.Column("pump", sa.Integer(), nullable=False),
        sa.Column("topic", sa.Text(), nullable=False),
        sa.Column("value", sa.JSON(), nullable=False),
        sa.ForeignKeyConstraint(["pump"], ["pumps.number"], ondelete="CASCADE"),
        sa.PrimaryKeyConstraint("pump", "topic"),
    )
    op.create_table(
        "services",
        sa.Column("number", sa.BigInteger().with_variant(sa.Integer(), "sqlite"), nullable=False),
        sa.Column("pump", sa.Integer(), nullable=False),
        sa.Column("part", sa.Text(), nullable=False),
        sa.Column("action", sa.Text(), nullable=False),
        sa.Column("at_s", sa.Double(), nullable=False),
        sa.Column("failed", sa.Boolean(), nullable=False),
        sa.Column("cost", sa.Double(), nullable=True),
        sa.Column("note", sa.Text(), nullable=False),
        sa.Column("logged_s", sa.Double(), nullable=False),
        sa.Column("undone_s", sa.Double(), nullable=True),
        sa.Column("restart", sa.BigInteger(), nullable=True),
        sa.Column("closed_alert", sa.BigInteger(), nullable=True),
        sa.ForeignKeyConstraint(["pump"], ["pumps.number"], ondelete="CASCADE"),
        sa.PrimaryKeyConstraint("number"),
    )
    op.create_index("services_of_pump", "services", ["pump", "at_s"], unique=False)
