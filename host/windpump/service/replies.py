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


class Replies:
    def __init__(self, store: Store, publish: Callable[[str, bytes], None]) -> None:
        self._store, self._publish = store, publish
        self._waiting: deque[Letter] = deque()
        self._waiting_for: Counter[int] = Counter()
        self._lock = threading.Lock()

    def post(self, answers: Iterable[Letter]) -> bool:
        """Sends those that need not wait, and says whether any must."""
        for letter in answers:
            number = letter.sender.pump_number
            if not (isinstance(letter.message, Status) or self._waiting_for[number]):
                self._send(*letter)
            elif len(self._waiting) < _MOST_WAITING:
                with self._lock:
                    self._waiting_for[number] += 1
                self._waiting.append(letter)
        return bool(self._waiting)

    def send_next(self) -> bool:
        """False when none was waiting."""
        if not self._waiting:
            return False
        sender, message = self._waiting.popleft()
        try:
            if not isinstance(message, Status):
                self._send(sender, message)
            elif answer := answer_status(self._store, sender.pump_number, message):
                self._send(sender, answer)
        finally:
            with self._lock:
                self._waiting_for[sender.pump_number] -= 1
        return True

    def _send(self, sender: Sender, message: Message) -> None:
        self._publish(topic(sender.signer.pump_id, DOWN), pack(sender.signer, message))
