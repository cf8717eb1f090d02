"""The words that templates choose by a value."""

from collections.abc import Iterable, Mapping
from datetime import date

from windpump.health import phrases
from windpump.health.alerts import Urgency
from windpump.health.wording import describe
from windpump.language import N_, UNIT_SYSTEMS, Locale
from windpump.maintenance.actions import WHOLE_PUMP
from windpump.service.condition import NOT_FAULTS, Condition, Standing, as_alert
from windpump.service.water import midnight_s
from windpump.store.pumps import Pump
from windpump.store.service_log import Entry

CONDITIONS = {
    Condition.STOPPED: N_("Stopped"),
    Condition.ATTENTION: N_("Needs attention"),
    Condition.SILENT: N_("No news"),
    Condition.WAITING: N_("Not known yet"),
    Condition.RESTING: N_("Resting"),
    Condition.PUMPING: N_("Pumping"),
}
TONES = {Urgency.URGENT: "bad", Urgency.SOON: "soon", Urgency.ROUTINE: "plain"}
GOVERNED_BY = {
    "age": N_("Set by its age."),
    "use": N_("Set by its measured use."),
    "symptom": N_("Set by measured signs of wear."),
}
MACHINES = {
    "rope-pump": N_("Rope pump"),
    "piston-pump": N_("Piston pump"),
    "farm-windmill": N_("Farm windmill"),
}
ROLES = {"farmer": N_("Farmer"), "maintainer": N_("Maintainer")}
LEAST_URGENCIES = {
    "urgent": N_("Urgent alerts only"),
    "soon": N_("All that cannot wait for a visit"),
    "routine": N_("Every alert"),
}
TOKEN_PURPOSES = {
    "read": N_("API, read only"),
    "write": N_("API, read and write"),
    "calendar": N_("Calendar link"),
}
REPLACE_FAILED = "replace-failed"
WORK = {
    "replace": N_("Replaced before it failed"),
    REPLACE_FAILED: N_("Replaced after it failed"),
    "retension": N_("Retensioned"),
    "grease": N_("Greased"),
    "inspect": N_("Inspected"),
}

_BY_DEVICE_STATE = {
    "pumping": N_("Water is flowing."),
    "resting": N_("Too little wind to pump."),
    "no-water": N_("The rotor turns, but no water comes."),
    "stuck": N_("There is wind, but the rotor stands still."),
    "overspeed": N_("The rotor is turning too fast. Keep away."),
}
_WINDS = (  # the upper ends of Beaufort 1, 3, 5 and 7
    (1.6, N_("Calm")),
    (5.5, N_("Light wind")),
    (10.8, N_("Moderate wind")),
    (17.2, N_("Strong wind")),
)


def explain(standing: Standing, locale: Locale) -> str:
    """The sentence under the condition's word."""
    reading = standing.reading
    if reading is None:
        return locale.text("The monitor has not sent anything yet.")
    if standing.condition is Condition.SILENT:
        return locale.text("Nothing heard since {time}.", time=locale.moment(reading.at_s))
    if standing.condition is Condition.STOPPED:
        return locale.text("A fault has stopped the water.")
    # The host knows better than the device, which takes a dead meter for a dry pump.
    if faults := [alert for alert in standing.alerts if alert.kind not in NOT_FAULTS]:
        return f"{describe(as_alert(faults[0]), locale).title}."
    return locale.text(_BY_DEVICE_STATE.get(reading.state, N_("Waiting for a clear reading.")))


def wind_name(wind_m_s: float) -> str:
    return next((name for below, name in _WINDS if wind_m_s < below), N_("Storm"))


def ago(seconds: float, locale: Locale) -> str:
    if seconds < 60:
        return locale.text("just now")
    return locale.text("{duration} ago", duration=locale.duration(seconds))


def part_title(name: str, locale: Locale) -> str:
    title = locale.text("Whole pump") if name == WHOLE_PUMP else locale.text(name)
    return title[:1].upper() + title[1:]


def spare_title(names: str, locale: Locale) -> str:
    """One spare may serve several parts."""
    return locale.all_of(part_title(name, locale) for name in names.split(", "))


def date_title(day: date, locale: Locale) -> str:
    start_s = midnight_s(day, locale.zone)
    return f"{locale.weekday(start_s)} {locale.day(start_s)}"


def brief_advice(kind: str, locale: Locale) -> str:
    return locale.text(phrases.KINDS[kind].brief) if kind in phrases.KINDS else ""


def roughly(value: float) -> float:
    return float(f"{value:.2g}")


def unit_choices(locale: Locale) -> list[tuple[str, str]]:
    return [(name, locale.text(system.title)) for name, system in UNIT_SYSTEMS.items()]


def translated(choices: Mapping[str, str], locale: Locale) -> list[tuple[str, str]]:
    return [(value, locale.text(msgid)) for value, msgid in choices.items()]


def machine_choices(names: Iterable[str], locale: Locale) -> list[tuple[str, str]]:
    return translated({name: MACHINES.get(name, name) for name in names}, locale)


def part_choices(pump: Pump, locale: Locale) -> list[tuple[str, str]]:
    choices = [(part.name, part_title(part.name, locale)) for part in pump.machine.parts]
    return sorted(choices, key=lambda choice: choice[1])


def work_done(entry: Entry, locale: Locale) -> str:
    return locale.text(WORK[REPLACE_FAILED if entry.failed else entry.action])
