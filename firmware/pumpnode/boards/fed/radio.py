"""A radio whose link the rig can take away."""

from pumpnode.boards.board import Radio, Stream
from pumpnode.boards.fed.world import World

_JOINING_MS = 2000
_OFF = -1


class FedRadio(Radio):
    """A subclass gives the real way to the broker."""

    def __init__(self, world: World) -> None:
        self.world = world
        self.mqtt_bytes = 0
        self._on_since_ms = self._joins_at_ms = _OFF
        self._on_ms = 0

    def dial(self, address: str, port: int, datagrams: bool) -> Stream:
        raise NotImplementedError

    def join(self, ssid: str, password: str) -> None:
        self._joins_at_ms = self.world.now_ms + _JOINING_MS
        if self._on_since_ms == _OFF:
            self._on_since_ms = self.world.now_ms

    def is_joined(self) -> bool:
        return self.world.link_is_up() and _OFF < self._joins_at_ms <= self.world.now_ms

    def connect(self, address: str, port: int, datagrams: bool = False) -> Stream:
        return FedStream(self, self.dial(address, port, datagrams))

    def off(self) -> None:
        self._count_time_on()
        self._on_since_ms = self._joins_at_ms = _OFF

    def take_seconds_on(self) -> int:
        self._count_time_on()
        seconds, self._on_ms = divmod(self._on_ms, 1000)
        return seconds

    def _count_time_on(self) -> None:
        if self._on_since_ms != _OFF:
            self._on_ms += self.world.now_ms - self._on_since_ms
            self._on_since_ms = self.world.now_ms


class FedStream(Stream):
    """A lost link leaves it half open, as in the field: writes vanish and nothing ever comes."""

    def __init__(self, radio: FedRadio, real: Stream) -> None:
        self._radio = radio
        self._world = radio.world
        self._real = real
        self._is_lost = False
        self._answer_is_due = True

    def ready(self, writing: bool, wait_ms: int = 0) -> bool:
        self._is_lost |= not self._world.link_is_up()
        if self._is_lost:
            return writing
        patience_ms = self._world.chunk.patience_ms if self._answer_is_due else 0
        self._answer_is_due = self._real.ready(writing, patience_ms)
        return self._answer_is_due

    def read_into(self, buffer: memoryview) -> int | None:
        count = self._real.read_into(buffer)
        self._radio.mqtt_bytes += count or 0
        return count

    def write(self, data: memoryview) -> int | None:
        if self._is_lost:
            return len(data)
        self._world.tell_time()
        self._answer_is_due = True
        count = self._real.write(data)
        self._radio.mqtt_bytes += count or 0
        return count

    def start_tls(self, server_name: str, ca_der: bytes) -> None:
        self._real.start_tls(server_name, ca_der)

    def close(self) -> None:
        self._real.close()
