"""A date for checking the broker's certificate before the host has given the time.

After a long time without power, the last known time may be before a renewed certificate begins.
The guess then steps forward until one passes. The authority and the name are always checked.
"""

_STEP_S = 30 * 86400  # shorter than any certificate's life
_STEPS = 120
_LAST_UNIX = 4_070_908_800  # 2099, where a board's calendar ends


class TlsTime:
    def __init__(self, provisioned_unix: int) -> None:
        self._provisioned_unix = provisioned_unix
        self._refusals = 0

    def guess(self, best_known_unix: int) -> int:
        """The second search starts from provisioning, in case a host once gave a wrong time.

        If both fail, the fault is the certificate's, and the best known time waits for a new one.
        """
        search, step = divmod(self._refusals if self._refusals < 2 * _STEPS else 0, _STEPS)
        start = self._provisioned_unix if search else max(best_known_unix, self._provisioned_unix)
        return min(start + step * _STEP_S, _LAST_UNIX)

    def refused(self) -> bool:
        """True while it is worth trying again at once."""
        self._refusals += 1
        return self._refusals < 2 * _STEPS

    def accepted(self) -> None:
        self._refusals = 0
