"""The device profile: a machine, reduced by the host to constants and small tables."""

from pumpcore.codec import FormatError, Reader, Writer
from pumpcore.host_only import host_only
from pumpcore.messages import MOST_PARTS
from pumpcore.table import Table, read_floats, write_floats

PROFILE_VERSION = 1
LEAST_WIND_M_S = 1.0  # the power table divides by the wind

# Bits of `Profile.analog_inputs`.
BATTERY = 1
WELL_LEVEL = 2
TANK_LEVEL = 4


class Sensor:
    """One pulse input. At `f` Hz it reads `offset + per_hz * f / (1 - dead_time_s * f)`.

    A rate of `limit_mhz` or more is out of range. After `timeout_ms` without a pulse the rate is
    zero. A level on the pin counts once it has held for `hold_us`.
    """

    def __init__(
        self,
        per_hz: float,
        offset: float,
        dead_time_s: float,
        limit_mhz: int,
        timeout_ms: int,
        hold_us: int,
    ) -> None:
        if not (limit_mhz > 0 and timeout_ms > 0 and dead_time_s * limit_mhz < 1000):
            raise FormatError("a sensor's range is impossible")
        self.per_hz = per_hz
        self.offset = offset
        self.dead_time_s = dead_time_s
        self.limit_mhz = limit_mhz
        self.timeout_ms = timeout_ms
        self.hold_us = hold_us

    def reading(self, rate_mhz: int) -> float:
        if not rate_mhz:
            return 0.0
        return max(0.0, self.offset + self.per_hz * rate_mhz / (1000 - self.dead_time_s * rate_mhz))

    @host_only
    def write(self, writer: Writer) -> None:
        write_floats(writer, self.per_hz, self.offset, self.dead_time_s)
        writer.numbers(self.limit_mhz, self.timeout_ms, self.hold_us)

    @staticmethod
    def read(reader: Reader) -> "Sensor":
        per_hz, offset, dead_time_s = read_floats(reader, 3)
        number = reader.number
        return Sensor(per_hz, offset, dead_time_s, number(), number(), number())


class Limits:
    """Where the device's states begin.

    Above `delivery_rpm` a healthy pump surely gives water. In a lasting `start_wind_m_s` a
    healthy rotor surely turns. `overspeed_rpm` is the safe rotor speed.
    """

    def __init__(self, delivery_rpm: float, start_wind_m_s: float, overspeed_rpm: float) -> None:
        self.delivery_rpm = delivery_rpm
        self.start_wind_m_s = start_wind_m_s
        self.overspeed_rpm = overspeed_rpm


class PartTables:
    """One part's wear. A table gives a severity `u`, and one cycle at `u` uses
    `scale * min(u, cap) ** exponent` of the part's life, or nothing if `u` is below `threshold`.

    `turn` holds the tables at (wind m/s, rpm), counted once a rotor turn. `gust` holds those at
    (low wind, high wind), counted once a rainflow cycle at `delivery_rpm` or more. Each is a pair,
    unloaded then loaded, with None for no wear.
    """

    def __init__(
        self,
        name: str,
        scale: float,
        exponent: float,
        threshold: float,
        cap: float,
        turn: tuple[Table | None, Table | None],
        gust: tuple[Table | None, Table | None] = (None, None),
    ) -> None:
        self.name = name
        self.scale = scale
        self.exponent = exponent
        self.threshold = threshold
        self.cap = cap
        self.turn = turn
        self.gust = gust

    @host_only
    def write(self, writer: Writer) -> None:
        writer.text(self.name)
        write_floats(writer, self.scale, self.exponent, self.threshold, self.cap)
        for table in self.turn + self.gust:
            writer.numbers(0 if table is None else 1)
            if table:
                table.write(writer)

    @staticmethod
    def read(reader: Reader) -> "PartTables":
        name = reader.text()
        scale, exponent, threshold, cap = read_floats(reader, 4)
        tables = [Table.read(reader) if reader.number() else None for _ in range(4)]
        turn, gust = (tables[0], tables[1]), (tables[2], tables[3])
        return PartTables(name, scale, exponent, threshold, cap, turn, gust)


class Profile:
    """`wind` reads m/s, `rotor` rpm and `flow` L/min.

    With `v` the wind, but no less than LEAST_WIND_M_S, the rotor's power in watts is
    `v * v * rpm * power.at(v, rpm / v)`. A healthy pump gives `delivery.at(0, rpm)` L/min.
    Gusts are counted on the wind's pulse rate, rounded to steps of `gust_step_mhz`; those of
    fewer than `least_gust_steps` harm nothing and are left out.
    """

    def __init__(
        self,
        wind: Sensor,
        rotor: Sensor,
        flow: Sensor,
        analog_inputs: int,
        limits: Limits,
        power: Table,
        delivery: Table,
        gust_step_mhz: int,
        least_gust_steps: int,
        parts: list[PartTables],
    ) -> None:
        if gust_step_mhz < 1:
            raise FormatError("the gust step must be positive")
        self.wind = wind
        self.rotor = rotor
        self.flow = flow
        self.analog_inputs = analog_inputs
        self.limits = limits
        self.power = power
        self.delivery = delivery
        self.gust_step_mhz = gust_step_mhz
        self.least_gust_steps = least_gust_steps
        self.parts = parts

    @host_only
    def encode(self) -> bytes:
        writer, limits = Writer(), self.limits
        writer.numbers(PROFILE_VERSION)
        for sensor in (self.wind, self.rotor, self.flow):
            sensor.write(writer)
        writer.numbers(self.analog_inputs)
        write_floats(writer, limits.delivery_rpm, limits.start_wind_m_s, limits.overspeed_rpm)
        self.power.write(writer)
        self.delivery.write(writer)
        writer.numbers(self.gust_step_mhz, self.least_gust_steps, len(self.parts))
        for part in self.parts:
            part.write(writer)
        return writer.finish()

    @staticmethod
    def decode(data: bytes | memoryview) -> "Profile":
        """The tables go on reading from `data`, so that the board holds it only once."""
        reader = Reader(memoryview(data))
        version = reader.number()
        if version != PROFILE_VERSION:
            raise FormatError(f"profile version {version} is not known")
        return Profile(
            Sensor.read(reader),
            Sensor.read(reader),
            Sensor.read(reader),
            reader.number(),
            Limits(*read_floats(reader, 3)),
            Table.read(reader),
            Table.read(reader),
            reader.number(),
            reader.number(),
            [PartTables.read(reader) for _ in range(reader.count(MOST_PARTS))],
        )
