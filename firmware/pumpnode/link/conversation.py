"""What the device and the host say to each other over one connection.

An answer counts only if it is signed and echoes the nonce or the range of its question, so a
forged, replayed or stray message changes nothing.
"""

import os

from pumpcore.messages import (
    NONCE_BYTES,
    Batch,
    Config,
    Confirm,
    Hello,
    Message,
    State,
    Status,
    Wear,
    Welcome,
    unpack,
)
from pumpcore.signing import DOWN
from pumpnode.config import RECONFIGURED
from pumpnode.device import Device
from pumpnode.link.broker import Broker
from pumpnode.link.deadline import Deadline


class Conversation:
    """`host_revision` is the newest configuration that the host has said it holds."""

    def __init__(self, device: Device, broker: Broker) -> None:
        self.host_revision = 0
        self._device = device
        self._broker = broker
        self._status_nonce: bytes | None = None

    async def greet(self) -> None:
        """Learns the time, and how much of the journal the host holds."""
        journal, nonce = self._device.journal, os.urandom(NONCE_BYTES)
        await self._broker.publish(Hello(nonce, journal.id))
        deadline = self._broker.deadline("greeting the host")
        while True:
            welcome = await self._hear(deadline)
            if isinstance(welcome, Welcome) and welcome.nonce == nonce:
                break
        self._device.clock.set(welcome.unix)
        if welcome.next_seq > journal.next_seq:  # the flash was put back to an older state
            journal.start_anew()
            return
        # The host may have had a month by USB. Freeing that at once would outlast the watchdog.
        while journal.free_oldest(welcome.next_seq):
            await self._broker.deadline("freeing records").pause()
        journal.confirm(welcome.next_seq)

    async def upload_batch(self) -> None:
        journal, clock = self._device.journal, self._device.clock
        backlog = journal.backlog()
        covered = journal_id, first_seq, last_seq = journal.id, backlog.first_seq, backlog.last_seq
        batch = Batch(journal_id, first_seq, last_seq, clock.boot, clock.offset_s, backlog.records)
        await self._broker.publish(batch)
        deadline = self._broker.deadline("waiting for the host's confirmation")
        while True:
            answer = await self._hear(deadline)
            if isinstance(answer, Confirm) and (
                (answer.journal, answer.first_seq, answer.last_seq) == covered
            ):
                break
        journal.confirm(backlog.last_seq + 1)
        self.host_revision = answer.config_revision

    async def tell_state(self, unix: int) -> None:
        sampler = self._device.sampler
        wind, rotor, flow = sampler.wind.rate_mhz, sampler.rotor.rate_mhz, sampler.flow.rate_mhz
        await self._broker.publish(State(unix, sampler.pump.state, wind, rotor, flow))

    async def tell_status(self, unix: int) -> None:
        """An answer, if one comes, is heard while waiting for something else."""
        device, totals = self._device, self._device.memory.totals
        self._status_nonce = nonce = os.urandom(NONCE_BYTES)
        wear = [totals.wear.get(part.name, 0) for part in device.config.profile.parts]
        status = Status(nonce, unix, device.health(), totals.energy_j, totals.expected_ml, wear)
        await self._broker.publish(status)

    async def fetch_config(self, unix: int) -> None:
        wanted, self.host_revision = self.host_revision, 0
        await self.tell_status(unix)
        deadline = self._broker.deadline("waiting for the new configuration")
        while self._device.config.tried < wanted:
            await self._hear(deadline)

    async def ping(self) -> None:
        await self._broker.ping()
        deadline = self._broker.deadline("pinging the broker")
        while True:
            payload = await self._broker.receive(deadline)
            if payload is None:
                return
            self._take(payload)

    async def _hear(self, deadline: Deadline) -> Message | None:
        payload = await self._broker.receive(deadline)
        return None if payload is None else self._take(payload)

    def _take(self, payload: memoryview) -> Message | None:
        device = self._device
        try:
            message = unpack(device.config.signer, DOWN, payload)
        except ValueError:
            return None
        if isinstance(message, Config) and device.config.put_on_trial(message, payload):
            device.restart(RECONFIGURED)
        if isinstance(message, Wear) and message.nonce == self._status_nonce:
            self._status_nonce = None
            parts = device.config.profile.parts
            if len(parts) == len(message.wear):
                device.memory.totals.wear = {p.name: w for p, w in zip(parts, message.wear)}
        return message
