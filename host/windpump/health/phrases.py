"""The sentences that alerts are made of, marked for translation."""

from typing import NamedTuple

from windpump.health.alerts import Urgency
from windpump.language import N_


class Words(NamedTuple):
    """`seen` goes from the sentence that needs most figures to that which needs fewest."""

    title: str
    seen: tuple[str, ...]
    action: str
    brief: str  # the action, for an SMS


_MEND_SENSOR = N_("The pump may be well, but some faults cannot be seen until this is mended.")
_CHECK_SENSOR = N_("Check the sensor and its cable.")

KINDS = {
    "no-water": Words(
        N_("No water"),
        (
            N_("The rotor turned at {speed} and gave {flow}, where {expected} was expected."),
            N_("No water came in a wind of {wind}."),
            N_("The rotor is turning, but it is not lifting water."),
        ),
        N_("Stop the rotor only when the wind has dropped, then look at the pump."),
        N_("Keep clear of the rotor. Check the pump and the well."),
    ),
    "rope-slipping": Words(
        N_("The rope is slipping"),
        (N_("The rotor speeds up with the wind, but the water does not keep up."),),
        N_("Stop the rotor in a calm and tighten the rope, before it wears through."),
        N_("Tighten the rope in a calm."),
    ),
    "output-falling": Words(
        N_("Less water than before"),
        (
            N_("At the same rotor speed, the pump gives {loss} less water than it should."),
            N_("At the same rotor speed, the pump gives less water than it should."),
        ),
        N_("Plan a visit, and bring spares for the pump and its pipe."),
        N_("Look for leaks and tell the maintainer."),
    ),
    "heavy-running": Words(
        N_("The rotor is running heavily"),
        (
            N_("The rotor is too slow for the wind, as if its load had grown by {extra}."),
            N_("The rotor is too slow for the wind."),
        ),
        N_("Plan a visit, and bring grease and spare bearings."),
        N_("Listen for grinding and tell the maintainer."),
    ),
    "rotor-stuck": Words(
        N_("The rotor is stuck"),
        (
            N_("The rotor stayed still in a wind of {wind}, which should start it."),
            N_("The rotor stayed still in a wind that should start it."),
        ),
        N_("Keep clear while the wind blows: the rotor may start suddenly."),
        N_("Keep clear in wind. Look for a jam in a calm."),
    ),
    "wind-sensor": Words(
        N_("The wind sensor has failed"),
        (N_("The rotor is turning, but the sensor shows too little wind to turn it."),),
        _MEND_SENSOR,
        _CHECK_SENSOR,
    ),
    "rpm-sensor": Words(
        N_("The speed sensor has failed"),
        (N_("Water is flowing, but the sensor shows too few turns to lift it."),),
        _MEND_SENSOR,
        _CHECK_SENSOR,
    ),
    "flow-sensor": Words(
        N_("The water meter has failed"),
        (
            N_("The rotor runs as if it were pumping, but the meter shows {flow}."),
            N_("The rotor runs as if it were pumping, but the meter does not agree."),
        ),
        _MEND_SENSOR,
        N_("See if water reaches the tank."),
    ),
    "offline": Words(
        N_("No signal from the pump"),
        (N_("The monitor was last heard at {heard}."), N_("The monitor has gone silent.")),
        N_("The pump may be working. A monitor that has power keeps its records until later."),
        N_("Check the monitor's power and the router."),
    ),
    "overspeed": Words(
        N_("Danger: the rotor is too fast"),
        (
            N_("The rotor reached {peak}. Its safe speed is {safe_speed}."),
            N_("The rotor passed its safe speed."),
        ),
        N_("Keep people and animals far away: a blade could fly off. Do not try to stop it."),
        N_("Keep everyone far away."),
    ),
    "inspect": Words(
        N_("Inspect after strong wind"),
        (
            N_("The rotor reached {peak}. Its safe speed is {safe_speed}."),
            N_("The wind reached {gust}. The machine is safe up to {safe_wind}."),
            N_("The machine was loaded beyond its safe limit."),
        ),
        N_("In a calm, look for cracks and loose bolts at the blades, hub, linkage and tower."),
        N_("In a calm, check blades, bolts and tower."),
    ),
    "part-due": Words(
        N_("A part is due for replacement"),
        (
            N_("It has used {used} of its life, and is likely to wear out by {due}."),
            N_("It has used {used} of its life."),
            N_("It is near the end of its life."),
        ),
        N_("Get the spare, and plan a visit."),
        N_("Get the spare, and plan a visit."),
    ),
    "battery-low": Words(
        N_("The monitor's battery is low"),
        (N_("The battery fell to {volts} V."), N_("The battery is nearly empty.")),
        N_("The pump is not affected, but the monitor will stop if the battery runs out."),
        N_("Clean the solar panel."),
    ),
}

# What each cause is called, and the check that confirms it.
CAUSES = {
    "rope-break": (
        N_("a broken rope, or a rope off its wheel"),
        N_("From a distance, see whether the rope moves with the wheel."),
    ),
    "dry-well": (
        N_("a dry well"),
        N_("If water comes back after a rest, the well is running dry: measure its level."),
    ),
    "rope-slip": (N_("a slack rope"), N_("See whether the wheel turns faster than the rope.")),
    "piston-wear": (N_("worn pistons"), N_("Measure the gap between a piston and the pipe.")),
    "pipe-leak": (
        N_("a leak in the rising pipe"),
        N_("Listen for water falling back into the well, and check the pipe's joints."),
    ),
    "delivery-leak": (
        N_("a leak before the meter"),
        N_("Look for wet ground between the pump and the meter."),
    ),
    "meter-low": (N_("a meter that reads low"), N_("Check the meter with a bucket and a watch.")),
    "drag": (
        N_("a dry or failing bearing or gear"),
        N_("In a calm, turn the rotor by hand, and feel for a rough or stiff bearing."),
    ),
    "falling-water-level": (N_("a lower water level"), N_("Measure the level in the well.")),
    "dirty-blades": (N_("dirty or damaged blades"), N_("Look over the blades and the tail.")),
    "anemometer-high": (
        N_("a wind sensor that reads high"),
        N_("Compare the wind sensor with another one."),
    ),
    "seized": (
        N_("a seized bearing or a jammed pump"),
        N_("In a calm, try to turn the rotor by hand."),
    ),
    "dead-anemometer": (
        N_("stuck cups or a broken cable"),
        N_("See whether the cups spin freely, then check their cable."),
    ),
    "dead-rpm-sensor": (
        N_("a fault in the speed sensor"),
        N_("If the rotor is turning, check the sensor's magnets, gap and cable."),
    ),
    "dead-flow-meter": (
        N_("a blocked or broken water meter"),
        N_("If water reaches the tank, clean the meter and check its cable."),
    ),
    "link-down": (N_("a network fault"), N_("Check the router and its data plan.")),
    "power-cut": (N_("a loss of power"), N_("Check the monitor's battery, fuse and cable.")),
    "weak-charging": (N_("too little charging"), N_("Clean the solar panel and check for shade.")),
    "worn-battery": (
        N_("a worn-out battery"),
        N_("If it is low after a sunny day, replace the battery."),
    ),
    "storm": (N_("strong wind"), N_("Wait until the wind has dropped.")),
}
PISTON_CAUSES = {
    "rope-break": (
        N_("a broken rod or pin, or a lost prime"),
        N_("From a distance, see whether the pump rod moves with the rotor."),
    ),
    "piston-wear": (N_("worn seals or valves"), N_("Open the cylinder and look at its seals.")),
}

RUNAWAY = N_("Keep away from the rotor: with no load it can spin dangerously fast.")
JAMMED_CRANK = N_("A jam can bend the crank pin, so check that too.")
URGENCIES = {
    Urgency.URGENT: N_("Act today."),
    Urgency.SOON: N_("Act within a few days."),
    Urgency.ROUTINE: N_("This can wait for the next visit."),
}
OVER = N_("This is over.")
