"""What maintainers have said about alerts: that they have seen one, or will come back to it."""

from dataclasses import dataclass

from sqlalchemy import Column, Connection, Double, ForeignKey, Table, Text, select

from windpump.store.tables import Serial, alerts, metadata
from windpump.store.upsert import upsert

alert_marks = Table(
    "alert_marks",
    metadata,
    Column(
        "alert",
        Serial,
        ForeignKey("alerts.number", ondelete="CASCADE"),
        primary_key=True,
        autoincrement=False,
    ),
    Column("marked_by", Text, nullable=False),
    Column("marked_s", Double, nullable=False),
    Column("snoozed_until_s", Double),
)


@dataclass(frozen=True)
class Mark:
    """Any mark acknowledges its alert. A snooze also sets it aside for a time."""

    marked_by: str
    marked_s: float
    snoozed_until_s: float | None = None

    def is_snoozed(self, now_s: float) -> bool:
        return self.snoozed_until_s is not None and now_s < self.snoozed_until_s


def save(db: Connection, alert_number: int, mark: Mark) -> None:
    db.execute(upsert(db, alert_marks), {"alert": alert_number, **vars(mark)})


def of_alert(db: Connection, alert_number: int) -> Mark | None:
    row = db.execute(select(alert_marks).where(alert_marks.c.alert == alert_number)).first()
    return Mark(*row[1:]) if row else None


def of_open_alerts(db: Connection) -> dict[int, Mark]:
    """By alert number."""
    query = select(alert_marks).join(alerts).where(alerts.c.closed_s.is_(None))
    return {row[0]: Mark(*row[1:]) for row in db.execute(query)}
