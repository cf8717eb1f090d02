"""The `windpump` command. Only the module of the chosen command is imported."""

import sys
from importlib import import_module
from typing import Annotated

import typer

from windpump import __version__
from windpump.errors import InputError, RunError

# Each command is the Typer `app` of the module `<name>_command`.
COMMANDS = {
    "demo": "Watch simulated pumps, with the real firmware, broker, host and pages.",
    "serve": "Run the host for real pumps.",
    "pump": "Register pumps and change their settings.",
    "status": "Show the fleet.",
    "provision": "Install or upgrade the firmware on a board.",
    "collect": "Fetch a board's records by USB.",
    "curve": "Work out a machine's speed, power and flow at one wind.",
    "check": "Check a design: what breaks first, and at what wind.",
    "yield": "Estimate the water that a machine gives at a site.",
    "calibrate": "Fit a pump's model to its own records, or its meter to a bucket test.",
    "analyse": "Replay a log through the models: alerts, water and wear.",
    "schedule": "Plan maintenance visits.",
    "service": "Record work done on a part.",
    "report": "Sum up water, availability and cost.",
    "forecast": "Show the week's water, storms and calm days.",
    "import": "Add a log file to a pump's history.",
    "export": "Write a pump's history as CSV or xlsx.",
    "backup": "Write the whole site to one file.",
    "restore": "Bring a site back from a backup, or move it to PostgreSQL.",
    "mosquitto": "Write Mosquitto's password and access files.",
    "person": "Choose who is told about alerts, and how.",
    "account": "Manage maintainers' accounts and API tokens.",
    "bench": "Play scenarios against the firmware.",
    "calc": "Check, size or select a machine element.",
}
INTERRUPTED = 130


def main(arguments: list[str] | None = None) -> None:
    arguments = sys.argv[1:] if arguments is None else arguments
    try:
        if arguments and arguments[0] in COMMANDS:
            command = import_module(f"windpump.cli.{arguments[0]}_command")
            command.app(arguments[1:], prog_name=f"windpump {arguments[0]}")
        else:
            _overview()(arguments, prog_name="windpump")
    except (InputError, RunError) as error:
        print(error, file=sys.stderr)
        sys.exit(2 if isinstance(error, InputError) else 1)
    except KeyboardInterrupt:
        sys.exit(INTERRUPTED)


def _overview() -> typer.Typer:
    """The list of commands, for `--help` and for suggesting a near spelling."""
    app = typer.Typer(add_completion=False, no_args_is_help=True)

    @app.callback(invoke_without_command=True)
    def windpump(
        version: Annotated[bool, typer.Option("--version", help="Print the version.")] = False,
    ) -> None:
        """An open monitor for wind-driven water pumps."""
        if version:
            print(__version__)

    for name, summary in COMMANDS.items():
        app.command(name, help=summary)(lambda: None)
    return app
