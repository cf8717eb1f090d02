"""When the radio is used, and what is done when it fails.

Only the host's answers count as success. Failures escalate from a new socket, to a restarted
radio, to a restarted board.
"""

import errno
import os

from pumpcore.record import UNKNOWN, Record
from pumpnode.boards.board import CertificateError
from pumpnode.device import Device
from pumpnode.link import hotspot
from pumpnode.link.broker import Broker
from pumpnode.link.conversation import Conversation
from pumpnode.link.tls_time import TlsTime
from pumpnode.sampling.pump_state import ALARMS
from pumpnode.sampling.sampler import Listener

_FIRST_RETRY_S = 4
_LONGEST_RETRY_S = 600
_FAILURES_PER_RADIO_RESTART = 3
_FAILURES_TO_ROLL_BACK = 7
_SILENCE_TO_RESTART_S = 86400
_SETTLED_S = 3600  # so that a heap that is simply too small does not mean constant restarts
_PING_AFTER_S = 310  # once between two records, which keeps a router's mapping open
_STATUS_EVERY_S = 6 * 3600
_GREET_EVERY_S = 86400
_RECORDS_AFTER_ALARM = 4  # in battery mode these go at once, for the host to diagnose from
_ROLLED_BACK = "configuration rolled back"


class Uplink(Listener):
    def __init__(self, device: Device) -> None:
        self.last_error = ""
        self._device = device
        self._clock = device.clock
        self._sleeper = device.board.sleeper()
        self._tls_time = TlsTime(device.config.provisioned_unix)
        self._failures = self._urgent_records = self._last_stamp = 0
        self._started_s = self._heard_s = self._status_due_s = self._next_try_s = device.clock.run_s
        self._state_untold = self._hotspot_wanted = False

    def record_closed(self, record: Record) -> None:
        if self._urgent_records:
            self._urgent_records -= 1
            self.hurry()
        self._sleeper.wake()

    def state_changed(self, state: int) -> None:
        self._state_untold = True
        if state in ALARMS:
            self._urgent_records = _RECORDS_AFTER_ALARM
            self.hurry()
        self._sleeper.wake()

    def button_pressed(self) -> None:
        self._hotspot_wanted = True
        self._sleeper.wake()

    def hurry(self) -> None:
        """Connects now, without waiting for the next upload or retry."""
        self._next_try_s = self._clock.run_s
        self._sleeper.wake()

    async def run(self) -> None:
        config = self._device.config
        while True:
            wait_s = self._next_try_s - self._clock.run_s
            if self._hotspot_wanted:
                await self._serve_hotspot()
            elif config.on_trial and not config.settings.broker_host:
                self._device.restart(_ROLLED_BACK)
            elif wait_s > 0 or not config.settings.broker_host:
                await self._sleeper.sleep(1000 * (wait_s if wait_s > 0 else _LONGEST_RETRY_S))
            else:
                wait_s = await self._connect_once()
                self._next_try_s = self._clock.run_s + wait_s

    async def _serve_hotspot(self) -> None:
        try:
            await hotspot.serve(self._device, self._sleeper, self.last_error)
        except Exception as error:
            print("windpump: hotspot:", repr(error))
        self._hotspot_wanted = False
        self.hurry()

    async def _connect_once(self) -> int:
        """Gives the seconds to wait before the next connection."""
        device, config = self._device, self._device.config
        broker = Broker(device.board, self._sleeper, config.signer)
        try:
            device.board.set_clock(self._tls_time.guess(self._best_known_unix()))
            await broker.open(config.settings)
            await self._converse(Conversation(device, broker), broker)
        except Exception as error:  # whatever went wrong, sampling goes on
            broker.close()
            return self._after_failure(error)
        broker.close()
        device.board.radio.off()
        alarm_is_untold = self._state_untold and device.sampler.pump.state in ALARMS
        return 0 if alarm_is_untold else config.settings.upload_every_s

    def _best_known_unix(self) -> int:
        return self._clock.unix() or self._device.memory.last_unix

    async def _converse(self, host: Conversation, broker: Broker) -> None:
        """Returns only when the radio is wanted off."""
        device, clock, config = self._device, self._clock, self._device.config
        await host.greet()
        greeted_s = self._heard_s = clock.run_s
        self._tls_time.accepted()
        if config.on_trial:
            config.keep_trial()
        self._state_untold = True
        while not self._hotspot_wanted:
            if clock.run_s - greeted_s >= _GREET_EVERY_S:
                await host.greet()
                greeted_s = self._heard_s = clock.run_s
            if await self._say_next(host):
                continue
            self._failures, self.last_error = 0, ""
            if config.settings.battery_mode:
                break
            quiet_since_s = clock.run_s
            await self._sleeper.sleep(1000 * _PING_AFTER_S)
            if (
                clock.run_s - quiet_since_s >= _PING_AFTER_S - 1
                and not device.journal.unconfirmed()
            ):
                await host.ping()
        await host.ping()  # lets the last answers arrive
        await broker.say_goodbye()

    async def _say_next(self, host: Conversation) -> bool:
        """The most urgent thing that there is to say. False if there is nothing."""
        device, clock = self._device, self._clock
        if self._state_untold and device.sampler.pump.state != UNKNOWN:
            self._state_untold = False
            await host.tell_state(self._stamp())
        elif clock.run_s >= self._status_due_s:
            self._status_due_s = clock.run_s + _STATUS_EVERY_S
            await host.tell_status(self._stamp())
        elif device.journal.unconfirmed():
            await host.upload_batch()
            self._heard_s = clock.run_s
        elif host.host_revision > device.config.tried:
            await host.fetch_config(self._stamp())
        else:
            return False
        return True

    def _stamp(self) -> int:
        """The time as a counter, which must rise even between two messages in one second."""
        unix = self._clock.unix()
        self._last_stamp = self._last_stamp + 1 if 0 <= self._last_stamp - unix < 60 else unix
        return self._last_stamp

    def _after_failure(self, error: Exception) -> int:
        device, config = self._device, self._device.config
        reason = str(error) if type(error) is OSError else repr(error)
        if reason != self.last_error:
            print("windpump: link:", reason)
        self.last_error = reason
        self._failures += 1
        if config.on_trial and self._failures >= _FAILURES_TO_ROLL_BACK:
            device.restart(_ROLLED_BACK)
        # TLS reports a lack of memory as an OSError.
        lacks_memory = isinstance(error, MemoryError) or error.args[:1] == (errno.ENOMEM,)
        if lacks_memory and self._clock.run_s - self._started_s > _SETTLED_S:
            device.restart("out of memory")  # the heap may only be in pieces
        if self._clock.run_s - self._heard_s >= _SILENCE_TO_RESTART_S:
            device.restart("no link for a day")
        if isinstance(error, CertificateError) and self._tls_time.refused():
            return _FIRST_RETRY_S
        settings = config.settings
        if settings.battery_mode or self._failures % _FAILURES_PER_RADIO_RESTART == 0:
            device.board.radio.off()
        longest_s = settings.upload_every_s if settings.battery_mode else _LONGEST_RETRY_S
        wait_s = min(longest_s, _FIRST_RETRY_S << min(self._failures - 1, 16))
        # Jitter keeps a fleet from returning all at once.
        return wait_s - wait_s * os.urandom(1)[0] // 1024
