"""What the device remembers across restarts, besides its records.

The host can restore all of it, so a file that cannot be read or written stops nothing.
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
            saved = json.loads(folder.read(_FILE))
        except (OSError, ValueError):
            saved = {}
        self.totals = Totals(
            saved.get("energy_j", 0), saved.get("expected_ml", 0), saved.get("wear", {})
        )
        self.last_unix: int = saved.get("last_unix", 0)
        self.config_tried: int = saved.get("config_tried", 0)
        self.farewell: tuple[str, int, int, int] | None = saved.get("farewell")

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
