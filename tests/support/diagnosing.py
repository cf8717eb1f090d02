"""Running the diagnosis over a log."""

from functools import cache

from windpump.health.diagnosis import Diagnosis
from windpump.machine import load_machine
from windpump.models.pump_model import pump_model

MACHINES = ("rope-pump", "piston-pump")
STORM_KINDS = ("overspeed", "inspect")


@cache
def model_of(machine):
    return pump_model(load_machine(machine))


def all_alerts(machine, log):
    return Diagnosis(model_of(machine)).feed(log)


def fault_alerts(machine, log):
    return [alert for alert in all_alerts(machine, log) if alert.kind not in STORM_KINDS]


def only_alert(machine, log, kind):
    alerts = fault_alerts(machine, log)
    assert [alert.kind for alert in alerts] == [kind]
    return alerts[0]
