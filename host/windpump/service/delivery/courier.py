"""Sends the queued messages, each on a thread of its own, and tries again until they are taken.

A message is leased before it is sent, and removed after. If its worker dies in between, the lease
runs out and it is sent again: a repeat is better than a loss.
"""

import logging
import threading
import time
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field

from windpump.language import Locale
from windpump.link import notify
from windpump.store import Store, messages, people
from windpump.store.messages import Queued
from windpump.store.people import Address, Person

LEASE_S = 300
FIRST_RETRY_S, LONGEST_RETRY_S = 60, 1800
# One gateway may serve hundreds of people. When it hangs, it must not take every thread.
_MOST_SENDS, _MOST_SENDS_TO_A_SERVER = 64, 8
_log = logging.getLogger(__name__)


@dataclass
class _Send:
    queued: Queued
    person: Person
    address: Address
    url: str = field(default="", repr=False)
    leased_s: float = 0.0
    problem: str | None = "failed"
    done: threading.Event = field(default_factory=threading.Event)


class Courier:
    """For one thread. `on_done` is called from another whenever a send has ended."""

    def __init__(self, store: Store, on_done: Callable[[], None]) -> None:
        self._store, self._on_done = store, on_done
        self._sends: dict[int, _Send] = {}  # by address, which gets one message at a time

    @property
    def is_idle(self) -> bool:
        return not self._sends

    def settle(self, now_s: float) -> bool:
        """Notes the sends that have ended, and renews the others' leases. False if none ended."""
        ended = [send for send in self._sends.values() if send.done.is_set()]
        slow = [s for s in self._sends.values() if abs(now_s - s.leased_s) > LEASE_S / 3]
        if not (ended or slow):
            return False
        with self._store.write() as db:
            for send in slow:
                messages.put_off(db, send.queued, now_s + LEASE_S, is_leased=True)
            for send in ended:
                people.note_attempt(db, send.address.number, send.problem, now_s)
                if send.problem:
                    wait_s = min(FIRST_RETRY_S << min(send.queued.attempts, 8), LONGEST_RETRY_S)
                    messages.put_off(db, send.queued, now_s + wait_s, is_leased=False)
                else:
                    messages.remove(db, [send.queued.number])
                    messages.hasten(db, send.address.number, now_s)
        for send in slow:
            send.leased_s = now_s
        for send in ended:
            del self._sends[send.address.number]
            if send.problem and send.problem != send.address.problem:
                cause = notify.describe_problem(send.problem, Locale())
                _log.warning("%s at %s: %s", send.person.name, send.address.masked, cause)
        return bool(ended)

    def dispatch(self, now_s: float) -> None:
        """Starts the sends that are due."""
        with self._store.read() as db:
            waiting = messages.queued(db)
            expired = {each.number for each in waiting if _has_expired(each, now_s)}
            busy = {q.address_number for q in waiting if q.is_leased and not _is_due(q, now_s)}
            due = [
                each
                for each in waiting
                if _is_due(each, now_s) and each.address_number not in busy
                if each.number not in expired
            ]
            owners = people.by_numbers(db, {each.person_number for each in due}) if due else []
        chosen = self._choose(due, {person.number: person for person in owners}, now_s)
        if not (chosen or expired):
            return
        with self._store.write() as db:
            messages.remove(db, expired)
            chosen.sort(key=lambda send: send.queued.number)  # one order of locks for all workers
            claimed = [send for send in chosen if messages.claim(db, send.queued, now_s + LEASE_S)]
            for send in claimed:
                send.url = people.urls(db, send.person.number).get(send.address.number, "")
        for send in claimed:
            send.leased_s = now_s
            self._sends[send.address.number] = send
            threading.Thread(target=self._send, args=(send,), name="send", daemon=True).start()

    def wait(self, timeout_s: float) -> None:
        """For the sends under way. This time is real."""
        until_s = time.monotonic() + timeout_s
        for send in list(self._sends.values()):
            send.done.wait(max(0.0, until_s - time.monotonic()))

    def _choose(self, due: list[Queued], owners: dict[int, Person], now_s: float) -> list[_Send]:
        sends = list(self._sends.values())
        taken, load = set(self._sends), Counter(send.address.masked for send in sends)
        # First tries go before retries, which are likely to fail again.
        for queued in sorted(due, key=lambda each: each.attempts > 0):
            person = owners.get(queued.person_number)
            if person is None or queued.address_number in taken or len(sends) >= _MOST_SENDS:
                continue
            if person.is_quiet(now_s) and not (queued.message.wakes and person.wake_if_urgent):
                continue
            address = next((a for a in person.addresses if a.number == queued.address_number), None)
            if address and load[address.masked] < _MOST_SENDS_TO_A_SERVER:
                sends.append(_Send(queued, person, address))
                taken.add(address.number)
                load[address.masked] += 1
        return sends[len(self._sends) :]

    def _send(self, send: _Send) -> None:
        message = send.queued.message
        try:
            send.problem = notify.send(send.url, message.title, message.body, message.tone)
        except Exception as error:  # its text might quote the address
            _log.error("Sending to %s raised %s.", send.address.masked, type(error).__name__)
        finally:
            send.done.set()
            self._on_done()


def _is_due(queued: Queued, now_s: float) -> bool:
    """A wait longer than any that is ever set means that the clock has been put back."""
    return not now_s < queued.due_s <= now_s + 2 * LONGEST_RETRY_S


def _has_expired(queued: Queued, now_s: float) -> bool:
    expires_s = queued.message.expires_s
    return expires_s is not None and now_s > expires_s
