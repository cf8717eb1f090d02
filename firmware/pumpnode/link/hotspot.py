"""The board's own Wi-Fi network, with one read-only page, for ten minutes after the button."""

import socket

from pumpnode.boards.board import Sleeper
from pumpnode.boards.sockets import SocketStream
from pumpnode.device import Device
from pumpnode.link.deadline import Deadline
from pumpnode.link.status_page import status_page

_OPEN_S = 600
_VISITOR_S = 5
_ACCEPT_EVERY_MS = 200
_MOST_REQUEST_BYTES = 2048
_HEAD = (
    "HTTP/1.0 200 OK\r\nContent-Type: text/html; charset=utf-8\r\n"
    "Cache-Control: no-store\r\nContent-Length: {}\r\n\r\n"
)


async def serve(device: Device, sleeper: Sleeper, link_error: str) -> None:
    radio = device.board.radio
    radio.off()
    listener = SocketStream(socket.socket())
    try:
        address, port = radio.open_hotspot("windpump-" + device.config.signer.pump_id[:4])
        listener.socket.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        listener.socket.bind(socket.getaddrinfo(address, port)[0][-1])
        listener.socket.listen(2)
        closes_s = device.clock.run_s + _OPEN_S
        while device.clock.run_s < closes_s:
            await sleeper.sleep(_ACCEPT_EVERY_MS)
            if listener.ready(writing=False):
                deadline = Deadline(device.board, sleeper, "serving the page", _VISITOR_S)
                await _answer(listener, status_page(device, link_error), deadline)
    finally:
        listener.close()
        radio.off()


async def _answer(listener: SocketStream, page: bytes, deadline: Deadline) -> None:
    """Every request gets the same page. None is parsed, so none can change anything."""
    visitor = None
    try:
        visitor = SocketStream(listener.socket.accept()[0])
        request, size = memoryview(bytearray(_MOST_REQUEST_BYTES)), 0
        while size < len(request) and b"\r\n\r\n" not in bytes(request[:size]):
            await deadline.until_ready(visitor, writing=False)
            count = visitor.read_into(request[size:])
            if count == 0:
                return
            size += count or 0
        await deadline.write(visitor, _HEAD.format(len(page)).encode() + page)
    except OSError:
        pass  # the visitor's trouble, and no reason to close the hotspot
    finally:
        if visitor:
            visitor.close()
