"""Remaining life of parts, the service log, the schedule, the forecast and the report."""

from windpump.maintenance.export import schedule_csv, schedule_ical
from windpump.maintenance.fatigue import undated_parts
from windpump.maintenance.laws import relearn
from windpump.maintenance.life import PartLife, lives_from_log
from windpump.maintenance.logbook import log_service, service_history, undo_service
from windpump.maintenance.report import Report, make_report
from windpump.maintenance.review import due_alerts, part_wear, pump_lives
from windpump.maintenance.schedule import Schedule, Visit, plan_schedule
from windpump.maintenance.wording import describe_evidence, describe_job

__all__ = [
    "PartLife",
    "Report",
    "Schedule",
    "Visit",
    "describe_evidence",
    "describe_job",
    "due_alerts",
    "lives_from_log",
    "log_service",
    "make_report",
    "part_wear",
    "plan_schedule",
    "pump_lives",
    "relearn",
    "schedule_csv",
    "schedule_ical",
    "service_history",
    "undated_parts",
    "undo_service",
]
