"""The running host: it takes devices' messages, stores them, and has them diagnosed."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from windpump.service.analyst import catch_up
    from windpump.service.downlink import device_config
    from windpump.service.host import Host

__all__ = ["Host", "catch_up", "device_config"]
# Imported on first use, so that `status` and `pump` need not load the models.
_HOMES = {"Host": "host", "catch_up": "analyst", "device_config": "downlink"}


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(name)
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
