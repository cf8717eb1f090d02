"""The device's identity, settings and profile: as provisioned, or as the host last changed them.

A change runs on trial, and is kept only once the host has been reached with it.
"""

import binascii
import json

from pumpcore.messages import Config, unpack
from pumpcore.profile import Profile
from pumpcore.settings import Settings
from pumpcore.signing import DOWN, Signer
from pumpnode.folder import Folder
from pumpnode.memory import Memory

DEVICE_FILE = "device.json"
PROFILE_FILE = "profile.bin"
DEVICE_FORMAT = 1
# These hold the host's Config message as it came, so it is checked again at each start.
KEPT_FILE = "config.kept"
_TRIAL_FILE = "config.trial"


class NotProvisioned(Exception):
    pass


class Configuration:
    def __init__(self, folder: Folder, memory: Memory) -> None:
        self._folder = folder
        self._memory = memory
        text = folder.read(DEVICE_FILE)
        device = json.loads(text) if text else {}
        if device.get("format") != DEVICE_FORMAT:
            raise NotProvisioned
        self.signer = Signer(device["pump_id"], binascii.unhexlify(device["key"]))
        self.name: str = device["name"]
        self.provisioned_unix: int = device["unix"]
        self._provisioned_revision: int = device["revision"]
        self._provisioned_settings: dict[str, object] = device["settings"]
        self.revision, self.settings, self.profile = self._kept()

    @property
    def tried(self) -> int:
        return max(self.revision, self._memory.config_tried)

    @property
    def on_trial(self) -> bool:
        return self._memory.on_trial

    def begin_trial(self, config: Config, payload: bytes | memoryview) -> bool:
        """False for a revision seen before, or one that this firmware cannot use."""
        if config.revision <= self.tried or self.on_trial:
            return False
        self._memory.config_tried = config.revision
        try:
            _, settings, profile = self._decode(config)
        except ValueError as error:
            print("windpump: configuration refused:", error)
        else:
            self._folder.replace(_TRIAL_FILE, payload)
            self.settings, self.profile = settings, profile
            self._memory.on_trial = True
        self._memory.save()
        return self.on_trial

    def keep_trial(self) -> None:
        self._folder.rename(_TRIAL_FILE, KEPT_FILE)
        self.revision = self._memory.config_tried
        self._end_trial()

    def roll_back(self) -> None:
        self.revision, self.settings, self.profile = self._kept()
        self._end_trial()

    def judge_interrupted_trial(self, power_was_cut: bool) -> None:
        """A crash counts against the change. A power cut does not, so the host may resend it."""
        if self.on_trial:
            if power_was_cut:
                self._memory.config_tried = self.revision
            self._end_trial()

    def _end_trial(self) -> None:
        self._folder.remove(_TRIAL_FILE)
        self._memory.on_trial = False
        self._memory.save()

    def _kept(self) -> tuple[int, Settings, Profile]:
        try:
            config = unpack(self.signer, DOWN, memoryview(self._folder.read(KEPT_FILE)))
            if isinstance(config, Config) and config.revision > self._provisioned_revision:
                return self._decode(config)
        except ValueError:
            pass  # none, damaged, or signed with an earlier key
        profile = Profile.decode(self._folder.read(PROFILE_FILE))
        return self._provisioned_revision, Settings(self._provisioned_settings), profile

    def _decode(self, config: Config) -> tuple[int, Settings, Profile]:
        changes = json.loads(self.signer.veil(config.salt, config.veiled_settings) or b"{}")
        if not isinstance(changes, dict):
            raise ValueError("the settings are not a JSON object")
        values = dict(self._provisioned_settings)
        values.update(changes)
        return config.revision, Settings(values), Profile.decode(config.profile)
