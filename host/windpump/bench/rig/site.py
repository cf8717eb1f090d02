"""The far end of the link: a broker, a host and a store of the bench's own."""

from pathlib import Path
from typing import Protocol, Self

from windpump.bench.rig.hosts import ProcessHost, SharedClock, ThreadHost
from windpump.link.broker import EmbeddedBroker
from windpump.store import Store


class Broker(Protocol):
    @property
    def url(self) -> str: ...

    @property
    def port(self) -> int: ...

    def start(self) -> None: ...

    def kill(self) -> None: ...


class Site:
    """A `killable` host runs in a process of its own."""

    def __init__(
        self, folder: Path, now_s: int, killable: bool = False, broker: Broker | None = None
    ) -> None:
        self.store = Store.open(folder)
        self.broker = broker or EmbeddedBroker()
        self.clock = SharedClock(folder)
        self.clock.set(now_s)
        self._new_host = ProcessHost if killable else ThreadHost
        self._host: ProcessHost | ThreadHost | None = None
        self._broker_is_up = False

    @property
    def is_answering(self) -> bool:
        return self._broker_is_up and self._host is not None

    def arrange(self, broker_up: bool, host_up: bool) -> None:
        """Kills or starts each as needed. If both are up, the host is listening on return."""
        was_answering = self.is_answering
        if self._host and not host_up:
            self._host.stop()
            self._host = None
        if broker_up != self._broker_is_up:
            self._broker_is_up = broker_up
            (self.broker.start if broker_up else self.broker.kill)()
        if host_up and not self._host:
            self._host = self._new_host(self.store, self.broker.url)
        if self._host and self.is_answering and not was_answering:
            self._host.wait_until_listening()

    def drain(self) -> None:
        if self._host:
            self._host.drain()

    def __enter__(self) -> Self:
        try:
            self.arrange(broker_up=True, host_up=True)
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *_: object) -> None:
        self.arrange(broker_up=False, host_up=False)
        self.store.close()
