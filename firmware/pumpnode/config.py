"""The device's identity, settings and profile: as provisioned, or as the host last changed them.

A change is written to flash and takes effect at a restart, so it is never half applied and the
heap never holds two profiles. It runs on trial, and is kept once the host has been reached with it.
"""

import binascii
import json

from pumpcore.messages import Config, unpack
from pumpcore.profile import Profile
from pumpcore.settings import Settings
from pumpcore.signing import DOWN, Signer
from pumpnode.boards.board import POWER_ON
from pumpnode.folder import Folder
from pumpnode.memory import Memory

DEVICE_FILE = "device.json"
PROFILE_FILE = "profile.bin"
DEVICE_FORMAT = 1
# These hold the host's Config message as it came, so it is checked again at each start.
KEPT_FILE = "config.kept"
_TRIAL_FILE = "config.trial"
RECONFIGURED = "new configuration"


class NotProvisioned(Exception):
    pass


class Configuration:
    def __init__(self, folder: Folder, memory: Memory, reset_cause: str) -> None:
        self._folder = folder
        self._memory = memory
        text = folder.read(DEVICE_FILE)
        device = json.loads(text) if text else {}
        if device.get("format") != DEVICE_FORMAT:
            raise NotProvisioned
        self.signer = Signer(device["pump_id"], binascii.unhexlify(device["key"]))
        self.name: str = device["name"]
        self.provisioned_unix: int = device["unix"]
        self.revision: int = device["revision"]
        self._provisioned_settings: dict[str, object] = device["settings"]
        # Any other restart during a trial is a crash or a rollback, and counts against it.
        self.on_trial = reset_cause in (RECONFIGURED, POWER_ON) and self._load(_TRIAL_FILE)
        if not self.on_trial:
            folder.remove(_TRIAL_FILE)
            if not self._load(KEPT_FILE):
                self.settings = Settings(self._provisioned_settings)
                self.profile = Profile.decode(folder.read(PROFILE_FILE))

    @property
    def tried(self) -> int:
        return max(self.revision, self._memory.config_tried)

    def put_on_trial(self, config: Config, payload: memoryview) -> bool:
        """False for a revision seen before. Otherwise the board must now restart."""
        if config.revision <= self.tried or self.on_trial:
            return False
        self._folder.replace(_TRIAL_FILE, payload)
        self._memory.config_tried = config.revision
        return True

    def keep_trial(self) -> None:
        self._folder.rename(_TRIAL_FILE, KEPT_FILE)
        self.on_trial = False

    def _load(self, name: str) -> bool:
        payload = self._folder.read(name)
        if not payload:
            return False
        try:
            config = unpack(self.signer, DOWN, memoryview(payload))
            if not isinstance(config, Config) or config.revision <= self.revision:
                return False  # the board has been provisioned since
            values = dict(self._provisioned_settings)
            values.update(
                json.loads(self.signer.veil(config.salt, config.veiled_settings) or b"{}")
            )
            self.settings = Settings(values)
            self.profile = Profile.decode(config.profile)
        except (ValueError, TypeError) as error:
            print("windpump: configuration not usable:", error)
            return False
        self.revision = config.revision
        return True
