"""`windpump serve`: the host for real pumps."""

import logging
import signal
import time
from contextlib import ExitStack
from typing import TYPE_CHECKING, Annotated

import typer

from windpump.cli.common import DataOption, data_folder, new_app, stoppable
from windpump.cli.database_option import DatabaseOption
from windpump.errors import InputError, RunError
from windpump.service import addresses

if TYPE_CHECKING:
    from windpump.link.broker import EmbeddedBroker

app = new_app()
_log = logging.getLogger(__name__)
_WATCH_EVERY_S = 0.5
_BROKER_RETRY_S = 10


@app.command()
def serve(
    data: DataOption = None,
    database: DatabaseOption = None,
    broker: Annotated[
        str | None,
        typer.Option(
            metavar="URL",
            help="Use this broker, not the embedded one: mqtt://HOST or mqtts://USER@HOST. "
            "Its password is read from WINDPUMP_BROKER_PASSWORD.",
        ),
    ] = None,
    shared: Annotated[
        bool, typer.Option("--shared", help="Split the messages with other workers on --broker.")
    ] = False,
    port: Annotated[
        int, typer.Option(min=0, max=65535, metavar="N", help="For the pages. 0 takes a free one.")
    ] = addresses.DEFAULT_PORT,
    mqtt_port: Annotated[
        int, typer.Option(min=0, max=65535, metavar="N", help="For the embedded broker.")
    ] = 1883,
    listen: Annotated[
        str,
        typer.Option(metavar="ADDRESS", help="0.0.0.0 lets in devices and phones on the network."),
    ] = "127.0.0.1",
    public_url: Annotated[
        str | None, typer.Option(metavar="URL", help="How people reach the pages, for links.")
    ] = None,
    home_assistant: Annotated[
        bool, typer.Option("--home-assistant", help="Announce the pumps to it, on the same broker.")
    ] = False,
) -> None:
    """Run the host for real pumps."""
    if shared and not broker:
        raise InputError("--shared is for workers that use one broker. Name it with --broker.")
    logging.basicConfig(format="%(asctime)s %(message)s", datefmt="%Y-%m-%d %H:%M:%S")

    with stoppable(), ExitStack() as running:
        try:
            from windpump.link.broker import EmbeddedBroker
            from windpump.service import Host
            from windpump.service.home_assistant import HomeAssistant
            from windpump.store import Store
            from windpump.web import create_app, links
            from windpump.web.server import WebServer

            store = running.enter_context(Store.open(data_folder(data), database))
            host: Host | None = None  # the pages come first, so that a taken port fails at once
            site = create_app(
                store, time.time, public_url, hears_broker=lambda: bool(host and host.is_listening)
            )
            pages = running.enter_context(WebServer(site, listen, port))
            embedded = None if broker else running.enter_context(EmbeddedBroker(listen, mqtt_port))
            broker_url = embedded.url if embedded else str(broker)
            host = running.enter_context(Host(store, broker_url, shared=shared))

            base = (public_url or pages.url).rstrip("/")
            if home_assistant:
                running.enter_context(HomeAssistant(store, broker_url, time.time, base))
            addresses.remember_public_url(store.folder, base)
            print(f"Data        {store.name}")
            print(f"Broker      {host.link.address}{' (embedded)' if embedded else ''}")
            print(f"Maintainer  {links.maintainer_url(base, store, time.time())}")
            if embedded and listen == "127.0.0.1":
                print("Only this computer can connect. For devices and phones: --listen 0.0.0.0")
            print("Serving. Ctrl-C stops it.", flush=True)
            _watch(embedded)
        except KeyboardInterrupt:
            # A second signal ends the process at once, which loses nothing that was confirmed.
            for number in (signal.SIGINT, signal.SIGTERM):
                signal.signal(number, signal.SIG_DFL)
    print("Stopped.")


def _watch(broker: "EmbeddedBroker | None") -> None:
    while True:
        time.sleep(_WATCH_EVERY_S)
        if broker and not broker.is_running:
            _log.warning("The embedded broker has ended. Starting it again.")
            try:
                broker.start()
            except (InputError, RunError) as error:
                _log.error("%s", error)
                time.sleep(_BROKER_RETRY_S)
