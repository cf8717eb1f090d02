"""What the device remembers across restarts, besides its records.

The host can restore what matters of it, so a file that cannot be read or written stops nothing.
"""

import json

from pumpcore.light import Totals
from pumpnode.folder import Folder

_FILE = "memory.json"
_FORMAT = 1


class Memory:
    """`config_tried` is the newest revision of the configuration that the device has seen.

    `farewell` is left by a restart on purpose: its cause, then the clock's boot, run_s and offset.
    """

    def __init__(self, folder: Folder) -> None:
        self._folder = folder
        try:
            self._take(json.loads(folder.read(_FILE)))
        except (OSError, ValueError, TypeError, AttributeError):
            self._take({})

    def _take(self, saved: dict) -> None:  # type: ignore[type-arg]
        """Raises if a value is not what was written, for it would fail again at every start."""
        self.totals = Totals(
            saved.get("energy_j", 0), saved.get("expected_ml", 0), saved.get("wear", {})
        )
        self.last_unix: int = saved.get("last_unix", 0)
        self.config_tried: int = saved.get("config_tried", 0)
        self.farewell: tuple[str, int, int, int] | None = saved.get("farewell")
        cause, boot, run_s, offset_s = self.farewell or ("", 0, 0, 0)
        totals = self.totals
        numbers = [boot, run_s, offset_s, self.last_unix, self.config_tried]
        for number in numbers + [totals.energy_j, totals.expected_ml] + list(totals.wear.values()):
            if not (isinstance(cause, str) and isinstance(number, int) and number >= 0):
                raise ValueError

    def save(self) -> None:
        saved = {
            "format": _FORMAT,
            "energy_j": self.totals.energy_j,
            "expected_ml": self.totals.expected_ml,
            "wear": self.totals.wear,
            "last_unix": self.last_unix,
            "config_tried": self.config_tried,
            "farewell": self.farewell,
        }
        try:
            self._folder.replace(_FILE, json.dumps(saved).encode())
        except OSError as error:
            print("windpump: totals not saved:", repr(error))
