"""Real sockets, but the hotspot's address is a free port on loopback, and no other has a route."""

import errno

import usocket
import world
from usocket import *  # noqa: F403


def getaddrinfo(address, port, *_):
    world.note("address", address, port)
    if (address, port) != ("192.168.4.1", 80):
        raise OSError(errno.EHOSTUNREACH)
    return usocket.getaddrinfo("127.0.0.1", 0)
