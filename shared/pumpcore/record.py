"""The ten-minute record: raw pulses only, so that the host can recompute everything from it.

Rates are pulse rates in millihertz (`_mhz`), sampled once a second.
"""

from pumpcore.codec import FormatError, Reader, Writer
from pumpcore.histogram import Histogram

RECORD_VERSION = 1
INTERVAL_S = 600
RECORD_GUSTS = 16
MERGED_GUSTS = 32

# Flags. The first three say that a reading reached or passed its sensor's range.
WIND_OUT_OF_RANGE = 1
ROTOR_OUT_OF_RANGE = 2
FLOW_OUT_OF_RANGE = 4
SPANS_RESTART = 8  # merged across a restart, so it took longer than its `seconds`

# What the device made of the pump. A hint for the farmer; the host diagnoses from the readings.
UNKNOWN = 0
RESTING = 1
PUMPING = 2
NO_WATER = 3
STUCK = 4
OVERSPEED = 5
STATE_NAMES = ("unknown", "resting", "pumping", "no-water", "stuck", "overspeed")


class Signal:
    """One pulse input over the record. `total` counts from the journal's start to its end."""

    def __init__(
        self, pulses: int, total: int, sd_mhz: int, peak_mhz: int, histogram: Histogram
    ) -> None:
        self.pulses = pulses
        self.total = total
        self.sd_mhz = sd_mhz
        self.peak_mhz = peak_mhz
        self.histogram = histogram

    def write(self, writer: Writer) -> None:
        writer.numbers(self.pulses, self.total, self.sd_mhz, self.peak_mhz)
        self.histogram.write(writer)

    @staticmethod
    def read(reader: Reader) -> "Signal":
        number = reader.number
        return Signal(number(), number(), number(), number(), Histogram.read(reader))


class Flow:
    """The flow meter over the record. `flowing_s` counts the seconds with a rate above zero."""

    def __init__(self, pulses: int, total: int, peak_mhz: int, flowing_s: int) -> None:
        self.pulses = pulses
        self.total = total
        self.peak_mhz = peak_mhz
        self.flowing_s = flowing_s


class Gusts:
    """The largest rainflow cycles of the wind: `(low, high, halves)`, in steps of `step_mhz`."""

    def __init__(self, step_mhz: int, cycles: list[tuple[int, int, int]]) -> None:
        self.step_mhz = step_mhz
        self.cycles = cycles

    def write(self, writer: Writer) -> None:
        writer.numbers(len(self.cycles))
        if self.cycles:
            writer.numbers(self.step_mhz)
        for low, high, halves in self.cycles:
            # Nearly all are one full cycle, so the count is written only for the others.
            if halves == 2:
                writer.numbers(low, (high - low) << 1)
            else:
                writer.numbers(low, (high - low) << 1 | 1, halves)

    @staticmethod
    def read(reader: Reader) -> "Gusts":
        count = reader.count(MERGED_GUSTS)
        gusts = Gusts(reader.number() if count else 0, [])
        for _ in range(count):
            low, span = reader.number(), reader.number()
            gusts.cycles.append((low, low + (span >> 1), reader.number() if span & 1 else 2))
        return gusts


class Analog:
    """Means of the analog inputs. None where the input is not fitted."""

    def __init__(
        self, battery_mv: int | None = None, well_ua: int | None = None, tank_ua: int | None = None
    ) -> None:
        self.battery_mv = battery_mv
        self.well_ua = well_ua
        self.tank_ua = tank_ua

    def values(self) -> tuple[int | None, int | None, int | None]:
        return self.battery_mv, self.well_ua, self.tank_ua

    def write(self, writer: Writer) -> None:
        for value in self.values():
            writer.numbers(0 if value is None else value + 1)

    @staticmethod
    def read(reader: Reader) -> "Analog":
        values = [reader.number() for _ in range(3)]
        return Analog(*[value - 1 if value else None for value in values])


class Span:
    """Which record this is, and when it was made.

    `run_s` is how long the journal had measured before this record; it stands still while the
    power is off. Within one `boot`, Unix time is `run_s` plus a constant. `start_unix` is 0 if
    the device had not yet been told the time.
    """

    def __init__(
        self, first_seq: int, last_seq: int, boot: int, run_s: int, start_unix: int, seconds: int
    ) -> None:
        self.first_seq = first_seq
        self.last_seq = last_seq
        self.boot = boot
        self.run_s = run_s
        self.start_unix = start_unix
        self.seconds = seconds

    def write(self, writer: Writer) -> None:
        writer.numbers(self.first_seq, self.last_seq - self.first_seq, self.boot)
        writer.numbers(self.run_s, self.start_unix, self.seconds)

    @staticmethod
    def read(reader: Reader) -> "Span":
        number = reader.number
        first_seq = number()
        return Span(first_seq, first_seq + number(), number(), number(), number(), number())


class Record:
    """`gust_mhz` is the highest three-second mean of the wind. `correlation_pct` is Pearson's, from
    -100 to 100, between the one-second wind and rotor rates. `state` is the one at the end.
    """

    def __init__(
        self,
        span: Span,
        flags: int,
        state: int,
        wind: Signal,
        rotor: Signal,
        flow: Flow,
        gust_mhz: int,
        correlation_pct: int,
        gusts: Gusts,
        analog: Analog,
    ) -> None:
        self.span = span
        self.flags = flags
        self.state = state
        self.wind = wind
        self.rotor = rotor
        self.flow = flow
        self.gust_mhz = gust_mhz
        self.correlation_pct = correlation_pct
        self.gusts = gusts
        self.analog = analog

    def encode(self) -> bytes:
        writer, flow = Writer(), self.flow
        writer.numbers(RECORD_VERSION)
        self.span.write(writer)
        writer.numbers(self.flags, self.state)
        self.wind.write(writer)
        self.rotor.write(writer)
        writer.numbers(flow.pulses, flow.total, flow.peak_mhz, flow.flowing_s)
        writer.numbers(self.gust_mhz, 100 - self.correlation_pct)
        self.gusts.write(writer)
        self.analog.write(writer)
        return writer.finish()

    @staticmethod
    def decode(data: bytes) -> "Record":
        """Bytes after the last known field are ignored, so later firmware may append fields."""
        reader = Reader(data)
        number = reader.number
        version = number()
        if version != RECORD_VERSION:
            raise FormatError(f"record version {version} is not known")
        return Record(
            Span.read(reader),
            number(),
            number(),
            Signal.read(reader),
            Signal.read(reader),
            Flow(number(), number(), number(), number()),
            number(),
            100 - reader.count(200),
            Gusts.read(reader),
            Analog.read(reader),
        )


def span_of(data: bytes) -> Span:
    """The span of an encoded record. Every record version starts the same way."""
    reader = Reader(data)
    reader.number()
    return Span.read(reader)
