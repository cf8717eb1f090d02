"""Sends each pump its answers in the order of its questions.

The answer to a Status takes work, so it waits for another thread. Only that pump's later answers
wait behind it.
"""

import threading
from collections import Counter, deque
from collections.abc import Callable, Iterable

from pumpcore.messages import Message, Status, pack
from pumpcore.signing import DOWN, topic
from windpump.service.downlink import answer_status
from windpump.service.ingest import Letter, Sender
from windpump.store import Store

_MOST_WAITING = 50_000  # one that is dropped is asked for again
_MOST_OF_ONE = 64


class Replies:
    def __init__(self, store: Store, publish: Callable[[list[tuple[str, bytes]]], None]) -> None:
        self._store, self._publish = store, publish
        self._waiting: deque[Letter] = deque()
        self._waiting_for: Counter[int] = Counter()
        self._lock = threading.Lock()

    def post(self, answers: Iterable[Letter]) -> bool:
        """Sends those that need not wait, and says whether any must."""
        ready, later = [], []
        for letter in answers:
            number = letter.sender.pump_number
            if not (isinstance(letter.message, Status) or self._waiting_for.get(number)):
                ready.append(_sealed(*letter))
            elif len(self._waiting) < _MOST_WAITING and self._waiting_for[number] < _MOST_OF_ONE:
                with self._lock:
                    self._waiting_for[number] += 1
                later.append(letter)
        self._publish(ready)
        self._waiting += later
        return bool(self._waiting)

    def send_next(self) -> bool:
        """False when none was waiting."""
        if not self._waiting:
            return False
        sender, message = self._waiting.popleft()
        try:
            if not isinstance(message, Status):
                self._publish([_sealed(sender, message)])
            elif answer := answer_status(self._store, sender.pump_number, message):
                self._publish([_sealed(sender, answer)])
        finally:
            with self._lock:
                self._waiting_for[sender.pump_number] -= 1
        return True


def _sealed(sender: Sender, message: Message) -> tuple[str, bytes]:
    return topic(sender.signer.pump_id, DOWN), pack(sender.signer, message)
