"""Messages that wait to be committed. Each pump has a lane, so a flood fills only its own."""

import re
import threading
import time
from collections import Counter
from collections.abc import Callable, Iterable

from pumpcore.messages import Batch
from pumpcore.signing import MOST_MESSAGE_BYTES, UP, Signer, topic
from windpump.service.allowance import Allowance
from windpump.service.ingest import Letter, Refused, Sender, verify
from windpump.store import Store, pumps

LANE_MESSAGES = 32
MOST_WAITING_BYTES = 32 * 2**20
GROUP_MESSAGES = 256
GROUP_RECORDS = 1024
_MOST_STRANGERS = 256
_TOPIC = re.compile(topic("([0-9a-z-]{1,64})", UP))


class Inbox:
    """`put` is for the network's thread and never touches the database; `take` is for another."""

    def __init__(self, store: Store, clock: Callable[[], float] = time.time) -> None:
        self._store, self._clock = store, clock
        self._allowances: dict[int, Allowance] = {}
        self._senders: dict[str, Sender] = {}
        self._lanes: dict[int, dict[bytes, Letter]] = {}
        self._strangers: list[tuple[str, bytes]] = []
        self._waiting_bytes = 0
        self._refusals: Counter[tuple[str, str]] = Counter()
        self._lock = threading.Lock()
        self._learn(None)

    @property
    def is_empty(self) -> bool:
        return not (self._lanes or self._strangers)

    def put(self, topic_name: str, payload: bytes) -> None:
        named = _TOPIC.fullmatch(topic_name)
        if named is None:
            self._refuse("", "unknown-pump")
        elif sender := self._senders.get(named[1]):
            self._admit(sender, payload)
        elif len(payload) > MOST_MESSAGE_BYTES:
            self._refuse("", "oversized")
        elif len(self._strangers) >= _MOST_STRANGERS:
            self._refuse("", "flood")
        else:  # perhaps a pump that has just been added
            with self._lock:
                self._strangers.append((named[1], payload))

    def take(self) -> list[Letter]:
        """The next group to commit: the first message of each lane, in turn."""
        self._identify_strangers()
        group: list[Letter] = []
        records = 0
        with self._lock:
            while self._lanes and len(group) < GROUP_MESSAGES and records < GROUP_RECORDS:
                number = next(iter(self._lanes))
                lane = self._lanes.pop(number)
                payload = next(iter(lane))
                letter = lane.pop(payload)
                if lane:
                    self._lanes[number] = lane
                self._waiting_bytes -= len(payload)
                records += _units(letter)
                group.append(letter)
        return group

    def forget(self, pump_ids: Iterable[str]) -> None:
        """Their keys are looked up afresh."""
        for pump_id in pump_ids:
            self._senders.pop(pump_id, None)

    def count(self, refusals: Counter[tuple[str, str]]) -> None:
        with self._lock:
            self._refusals.update(refusals)

    def take_refusals(self) -> Counter[tuple[str, str]]:
        """Counts by pump id and reason, since they were last taken."""
        with self._lock:
            refusals, self._refusals = self._refusals, Counter()
        return refusals

    def _admit(self, sender: Sender, payload: bytes) -> None:
        # Checked first, so that forgeries cannot crowd a pump out of its own lane.
        try:
            self._queue(verify(sender, payload), payload)
        except Refused as reason:
            self._refuse(sender.signer.pump_id, str(reason))

    def _queue(self, letter: Letter, payload: bytes) -> None:
        number, times_s = letter.sender.pump_number, (self._clock(), time.monotonic())
        with self._lock:
            lane = self._lanes.get(number, {})
            if payload in lane:
                raise Refused("repeated")
            if len(lane) >= LANE_MESSAGES or self._waiting_bytes > MOST_WAITING_BYTES:
                raise Refused("flood")
            if number not in self._allowances:
                self._allowances[number] = Allowance(*times_s)
            if not self._allowances[number].spend(_units(letter), payload, *times_s):
                raise Refused("flood")
            lane[payload] = letter
            self._lanes[number] = lane
            self._waiting_bytes += len(payload)

    def _refuse(self, pump_id: str, reason: str) -> None:
        with self._lock:
            self._refusals[pump_id, reason] += 1

    def _identify_strangers(self) -> None:
        with self._lock:
            strangers, self._strangers = self._strangers, []
        if strangers:
            self._learn({pump_id for pump_id, _ in strangers})
        for pump_id, payload in strangers:
            if sender := self._senders.get(pump_id):
                self._admit(sender, payload)
            else:
                self._refuse("", "unknown-pump")

    def _learn(self, ids: set[str] | None) -> None:
        with self._store.read() as db:
            for pump_id, number, key in pumps.keys(db, ids):
                self._senders[pump_id] = Sender(number, Signer(pump_id, key))


def _units(letter: Letter) -> int:
    return (isinstance(letter.message, Batch) and len(letter.message.records)) or 1
