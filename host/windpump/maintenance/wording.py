"""Jobs, evidence and storm warnings in the reader's language."""

from windpump.language import N_, Locale
from windpump.maintenance.actions import GREASE, INSPECT, REPLACE, RETENSION, WHOLE_PUMP
from windpump.maintenance.jobs import REPAIR, Job

_FOR_A_PART = {
    REPLACE: N_("Replace: {part}"),
    GREASE: N_("Grease: {part}"),
    RETENSION: N_("Retension: {part}"),
    INSPECT: N_("Inspect: {part}"),
}
_FOR_THE_PUMP = {
    GREASE: N_("Grease the bearings and check the bolts"),
    INSPECT: N_("Inspect blades, welds and tower"),
    REPAIR: N_("Find the fault and repair it"),
}
_REASONS = {
    "age": N_("It is getting old."),
    "use": N_("It is worn by use."),
    "symptom": N_("Measurements show it wearing out."),
    "routine": N_("Routine care."),
    "new": N_("It stretches in its first weeks."),
    "fatigue": N_("It has worked above its fatigue limit. Look for cracks."),
    "no-water": N_("The pump gives no water."),
    "rotor-stuck": N_("The rotor does not turn."),
    "rope-slipping": N_("The rope slips."),
    "output-falling": N_("The pump gives less water than it did."),
    "heavy-running": N_("The pump runs heavily."),
    "overspeed": N_("The rotor turns too fast."),
    "inspect": N_("There has been a storm or an overspeed."),
    "offline": N_("The monitor is silent."),
    "battery-low": N_("The monitor's battery is low."),
    "wind-sensor": N_("The wind sensor is faulty."),
    "rpm-sensor": N_("The speed sensor is faulty."),
    "flow-sensor": N_("The flow meter is faulty."),
}


def describe_job(job: Job, locale: Locale) -> tuple[str, str]:
    """What to do, and why."""
    if job.part == WHOLE_PUMP and job.action in _FOR_THE_PUMP:
        what = locale.text(_FOR_THE_PUMP[job.action])
    else:
        what = locale.text(_FOR_A_PART[job.action], part=locale.text(job.part))
    return what, locale.text(_REASONS.get(job.reason, job.reason))


def describe_evidence(failures: int, unfailed: int, locale: Locale) -> str:
    if not failures:
        return locale.text("A starting guess: no failure is on record yet.")
    return locale.text(
        "Learned from the fleet. Failed: {failures}. Not failed: {unfailed}.",
        failures=locale.number(failures),
        unfailed=locale.number(unfailed),
    )
