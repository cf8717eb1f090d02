"""The alert_marks tables."""

import sqlalchemy as sa
from alembic import op

revision = "0003"
down_revision = "0002"


def upgrade() -> None:
    op.create_table(
        "alert_marks",
        sa.Column(
            "alert",
            sa.BigInteger().with_variant(sa.Integer(), "sqlite"),
            autoincrement=False,
            nullable=False,
        ),
        sa.Column("marked_by", sa.Text(), nullable=False),
        sa.Column("marked_s", sa.Double(), nullable=False),
        sa.Column("snoozed_until_s", sa.Double(), nullable=True),
        sa.ForeignKeyConstraint(["alert"], ["alerts.number"], ondelete="CASCADE"),
        sa.PrimaryKeyConstraint("alert"),
    )
