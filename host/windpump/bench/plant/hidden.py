"""How a simulated pump differs from its machine file, unknown to the device and the host."""

from dataclasses import dataclass

from windpump.bench.plant.seeds import Stream, generator

SPREADS = {
    "rotor_torque": 0.10,
    "drive_efficiency": 0.08,
    "leakage": 0.20,
    "lift": 0.10,
    "wind_gain": 0.07,
    "flow_gain": 0.07,
}


@dataclass(frozen=True)
class Hidden:
    """Each is the true value over the machine file's. Counting rotor turns has no gain to err."""

    rotor_torque: float = 1.0
    drive_efficiency: float = 1.0
    leakage: float = 1.0
    lift: float = 1.0
    wind_gain: float = 1.0
    flow_gain: float = 1.0

    @classmethod
    def drawn(cls, seed: int) -> "Hidden":
        """Each factor is uniform within its spread."""
        random = generator(seed, Stream.HIDDEN)
        return cls(**{name: random.uniform(1 - by, 1 + by) for name, by in SPREADS.items()})
