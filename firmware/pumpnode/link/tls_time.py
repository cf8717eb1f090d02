"""A date for checking the broker's certificate before the host has given the time.

After a long time without power, the last known time may be before a renewed certificate begins.
The guess then steps forward until one passes. The authority and the name are always checked.
"""

_STEP_S = 30 * 86400  # shorter than any certificate's life
_STEPS = 120


class TlsTime:
    def __init__(self, provisioned_unix: int) -> None:
        self._provisioned_unix = provisioned_unix
        self._refusals = 0

    def guess(self, best_known_unix: int) -> int:
        """Every other search starts from provisioning, in case a host once gave a wrong time."""
        search, step = divmod(self._refusals, _STEPS)
        start = (
            self._provisioned_unix if search % 2 else max(best_known_unix, self._provisioned_unix)
        )
        return start + step * _STEP_S

    def refused(self) -> bool:
        """True while it is worth trying again at once."""
        self._refusals += 1
        return self._refusals < 2 * _STEPS

    def accepted(self) -> None:
        self._refusals = 0
