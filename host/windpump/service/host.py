"""The running host. Four threads share the work, so that a confirmation waits only for its commit.

network   checks each signature and queues the message
ingest    commits what is waiting, in one transaction, and then answers
downlink  answers a Status, which may mean compiling a profile
analyst   diagnoses the stored records, and runs the periodic jobs

Messages to people go out on the threads of `delivery`.
"""

import gc
import logging
import math
import time
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import Self

from pumpcore.signing import UP, topic
from windpump import maintenance
from windpump.link.client import BrokerAddress, MqttLink
from windpump.service import ingest, silence
from windpump.service.analyst import Analyst
from windpump.service.delivery.delivery import Delivery
from windpump.service.inbox import Inbox
from windpump.service.ingest import Letter
from windpump.service.replies import Replies
from windpump.service.worker import Worker
from windpump.store import Store, live
from windpump.store.database import StoreError, is_outage

_TICK_S = 0.25  # real time between looks at `clock`, which may be a simulated one
_SWEEP_TICKS = 8
_BRIEF_OUTAGE_S = 600
_YOUNG_OBJECTS = 50_000  # more than a group of messages makes; nearly all die with its commit
_log = logging.getLogger(__name__)


@dataclass
class Job:
    """Runs on the analyst's thread, and is given the time."""

    run: Callable[[float], object]
    every_s: float
    last_s: float = -math.inf


class Host:
    """Workers that are `shared` split the messages among them by a shared subscription."""

    def __init__(
        self,
        store: Store,
        broker_url: str,
        clock: Callable[[], float] = time.time,
        shared: bool = False,
    ) -> None:
        self.store, self.clock = store, clock
        self._inbox, self._analyst = Inbox(store, clock), Analyst(store, clock)
        self._changed_pumps: deque[int] = deque()
        topics = ("$share/windpump/" if shared else "") + topic("+", UP)
        self.link = MqttLink(BrokerAddress.parse(broker_url), topics, self._receive)
        self._replies = Replies(store, self.link.publish_all)
        self._ingest = Worker("ingest", self._commit_group, _TICK_S)
        self._downlink = Worker("downlink", self._replies.send_next, _TICK_S)
        self._analysis = Worker("analyst", self._analyse, _TICK_S)
        self.delivery = Delivery(store, clock, lambda: self.link.is_listening)
        self._listening_since_s = self._last_listening_s = clock()
        self._idle_ticks = 0
        self._is_running = False
        self.jobs = [
            Job(self._check_silence, every_s=60),
            Job(lambda _: self._save_refusals(), every_s=10),
            Job(lambda _: self._analyst.sweep(), every_s=60),
            Job(lambda _: self._analyst.review_silent_pumps(), every_s=60),
            Job(lambda now_s: maintenance.relearn(store, now_s), every_s=86400),
        ]

    def start(self, wait_s: float = 10) -> None:
        """Returns once the broker delivers messages. With no wait, it connects when it can."""
        gc.set_threshold(_YOUNG_OBJECTS)
        self.link.start(wait_s)
        self._listening_since_s = self._last_listening_s = self.clock()
        self._is_running = True
        for worker in (self._ingest, self._downlink, self._analysis):
            worker.start()
        self.delivery.start()

    @property
    def is_listening(self) -> bool:
        return self.link.is_listening

    def wait_until_listening(self, timeout_s: float = 30) -> bool:
        return self.link.wait_until_listening(timeout_s)

    def stop(self) -> None:
        """What has not been confirmed is sent again by its device, so nothing need be finished."""
        if self._is_running:
            self._is_running = False
            for worker in (self._ingest, self._downlink, self._analysis):
                worker.stop()
            self.link.stop()
            with suppress(StoreError):
                self.delivery.stop()
            with suppress(StoreError):
                self._save_refusals()

    def drain(self) -> None:
        """Returns when all that has arrived is answered and diagnosed, and the timers have run."""
        self._ingest.finish()
        self._downlink.finish()
        with self._analysis.busy:
            self._analyst.finish()
            self._run_jobs(also_within_s=60)

    def __enter__(self) -> Self:
        self.start()
        return self

    def __exit__(self, *_: object) -> None:
        self.stop()

    def _receive(self, topic_name: str, payload: bytes) -> None:
        self._inbox.put(topic_name, payload)
        if not self._inbox.is_empty:
            self._ingest.wake()

    def _commit_group(self) -> bool:
        letters = self._inbox.take()
        if letters:
            self._commit(letters)
        return bool(letters)

    def _commit(self, letters: list[Letter]) -> None:
        try:
            receipt = ingest.accept(self.store, letters, self.clock())
        except Exception as error:
            if is_outage(error):
                self._listening_since_s = self.clock()
                raise
            if len(letters) == 1:
                _log.exception("A message of pump %s failed.", letters[0].sender.signer.pump_id)
            else:  # whichever is at fault must not take the others with it
                for letter in letters:
                    self._commit([letter])
            return
        if self._replies.post(receipt.answers):
            self._downlink.wake()
        self._inbox.count(receipt.refusals)
        self._inbox.forget(receipt.unknown_ids)
        if receipt.changed_pumps:
            self._changed_pumps += receipt.changed_pumps
            self._analysis.wake()

    def _analyse(self) -> bool:
        self._analyst.want(self._changed_pumps.popleft() for _ in range(len(self._changed_pumps)))
        self._run_jobs()
        if self._analyst.work():
            return True
        # A change made from the command line should show at once, not at the next minute.
        self._idle_ticks += 1
        if self._idle_ticks % _SWEEP_TICKS == 0:
            self._analyst.sweep()
        return False

    def _run_jobs(self, also_within_s: float = 0) -> None:
        for job in self.jobs:
            now_s = self.clock()
            if job.every_s <= also_within_s or abs(now_s - job.last_s) >= job.every_s:
                job.last_s = now_s
                job.run(now_s)

    def _check_silence(self, now_s: float) -> None:
        """While the host itself could not hear or store, a pump's silence means nothing."""
        if self.link.is_listening:
            self._last_listening_s = now_s
        elif now_s - self._last_listening_s > _BRIEF_OUTAGE_S:
            self._listening_since_s = now_s
        silence.check_fleet(self.store, now_s, self._listening_since_s)

    def _save_refusals(self) -> None:
        if refusals := self._inbox.take_refusals():
            try:
                with self.store.write() as db:
                    live.count_refusals(db, refusals)
            except StoreError:
                self._inbox.count(refusals)
                raise
