"""The imports tables."""

import sqlalchemy as sa
from alembic import op

revision = "0006"
down_revision = "0005"


def upgrade() -> None:
    op.create_table(
        "imported",
        sa.Column("pump", sa.Integer(), nullable=False),
        sa.Column("start_s", sa.BigInteger(), autoincrement=False, nullable=False),
        sa.Column("seconds", sa.Integer(), nullable=False),
        sa.Column("wind_m_s", sa.Double(), nullable=True),
        sa.Column("wind_sd_m_s", sa.Double(), nullable=True),
        sa.Column("gust_m_s", sa.Double(), nullable=True),
        sa.Column("rpm", sa.Double(), nullable=True),
        sa.Column("rpm_max", sa.Double(), nullable=True),
        sa.Column("flow_l_min", sa.Double(), nullable=True),
        sa.Column("counted", sa.Boolean(), nullable=False),
        sa.ForeignKeyConstraint(["pump"], ["pumps.number"], ondelete="CASCADE"),
        sa.PrimaryKeyConstraint("pump", "start_s"),
        sqlite_with_rowid=False,
    )
