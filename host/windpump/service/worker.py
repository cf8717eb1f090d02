"""A thread that does one job whenever it is woken, and outlives that job's failures."""

import logging
import threading
from collections.abc import Callable

from windpump.store.database import StoreError

_log = logging.getLogger(__name__)


class Worker:
    """`job` does a little work and says whether there is more. It is also called every `tick_s`.

    `busy` is held while the job runs, so that another thread can take its place.
    """

    def __init__(self, name: str, job: Callable[[], bool], tick_s: float | None = None) -> None:
        self.busy = threading.RLock()
        self._job, self._tick_s = job, tick_s
        self._woken, self._stopping = threading.Event(), False
        self._last_problem = ""
        self._thread = threading.Thread(target=self._run, name=name, daemon=True)

    def start(self) -> None:
        self._thread.start()

    def wake(self) -> None:
        if not self._woken.is_set():  # far cheaper than setting it again
            self._woken.set()

    def stop(self) -> None:
        self._stopping = True
        self.wake()
        if self._thread.is_alive():
            self._thread.join()

    def finish(self) -> None:
        """Does in the caller's thread all that there is to do."""
        with self.busy:
            while self._job():
                pass

    def _run(self) -> None:
        while not self._stopping:
            self._woken.clear()
            if not self._try_job() and not self._stopping:
                self._woken.wait(self._tick_s)

    def _try_job(self) -> bool:
        try:
            with self.busy:
                has_more = self._job()
        except Exception as error:
            if str(error) != self._last_problem:  # a full disk must not fill the log as well
                self._last_problem = str(error)
                _log.error("%s Trying again.", error, exc_info=not isinstance(error, StoreError))
            return False
        if has_more:
            self._last_problem = ""
        return has_more
