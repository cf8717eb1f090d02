"""The embedded broker's own process: `python -m windpump.link.broker_process HOST PORT`."""

import logging
import os
import sys
import threading

from iotcore import IotCoreBroker

MOST_CONNECTIONS = 20_000


def _end_with_parent() -> None:
    try:
        sys.stdin.buffer.read()  # the pipe closes when the parent ends, however it ends
    finally:
        os._exit(0)


def main(host: str, port: int) -> None:
    logging.disable()  # rumqttd reports every packet as an error
    threading.Thread(target=_end_with_parent, daemon=True).start()
    IotCoreBroker(listen=host, port=port, max_connections=MOST_CONNECTIONS).run_forever()


if __name__ == "__main__":
    main(sys.argv[1], int(sys.argv[2]))
