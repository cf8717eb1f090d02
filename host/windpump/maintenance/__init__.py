"""Remaining life of parts, the service log, the schedule, the forecast and the report."""

from windpump.maintenance.laws import relearn
from windpump.maintenance.life import PartLife, lives_from_log
from windpump.maintenance.logbook import log_service, service_history, undo_service
from windpump.maintenance.review import due_alerts, part_wear, pump_lives

__all__ = [
    "PartLife",
    "due_alerts",
    "lives_from_log",
    "log_service",
    "part_wear",
    "pump_lives",
    "relearn",
    "service_history",
    "undo_service",
]
