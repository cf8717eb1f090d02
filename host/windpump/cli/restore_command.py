"""`windpump restore`: a site from its backup."""

from pathlib import Path
from typing import Annotated

import typer

from windpump.cli.backup_command import contents_json, contents_line
from windpump.cli.common import AsJson, DataOption, data_folder, new_app, print_json
from windpump.cli.database_option import DatabaseOption

app = new_app()


@app.command()
def restore(
    file: Annotated[Path, typer.Argument(help="A file from `windpump backup`.")],
    replace: Annotated[
        bool, typer.Option("--replace", help="Replace a database that already holds data.")
    ] = False,
    data: DataOption = None,
    database: DatabaseOption = None,
    as_json: AsJson = False,
) -> None:
    """Bring a site back from a backup, or move it to PostgreSQL. Stop the host first."""
    from windpump.store import backup

    done = backup.restore(file, data_folder(data), database, replace)
    facts = contents_json(done.contents)
    if as_json:
        print_json({"database": done.database, "former": done.former and str(done.former), **facts})
        return
    print(f"Restored the backup of {facts['made']} to {done.database}.")
    print(contents_line(done.contents))
    if done.former:
        print(f"What was there is kept as {done.former}.")
