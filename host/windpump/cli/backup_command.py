"""`windpump backup`: the whole site in one file."""

import time
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from windpump.cli.common import AsJson, DataOption, data_folder, new_app, print_json
from windpump.cli.database_option import DatabaseOption
from windpump.errors import InputError

if TYPE_CHECKING:
    from windpump.store.backup import Contents

app = new_app()


@app.command()
def backup(
    file: Annotated[Path, typer.Argument(help="The file to write, such as site.backup.")],
    data: DataOption = None,
    database: DatabaseOption = None,
    as_json: AsJson = False,
) -> None:
    """Write the whole site to one file. The host may be running."""
    from windpump.files.whole import written_whole
    from windpump.store import Store
    from windpump.store.backup import archive, save, verify
    from windpump.store.database import sqlite_path

    folder = data_folder(data)
    if (path := sqlite_path(folder, database)) and not path.exists():
        raise InputError(f"{path}: there is no database here to back up. Check --data.")
    if file.is_file() and file.stat().st_size:
        try:
            archive.heading_of(file)
        except InputError:
            raise InputError(
                f"{file}: this is not an earlier backup, so it was not replaced. "
                "Choose another name."
            ) from None
    with Store.open(folder, database) as store, written_whole(file, mode=0o600) as draft:
        with draft.open("wb") as opened:
            save(store, opened, time.time())
        contents = verify(draft)
    if as_json:
        print_json({"file": str(file), "bytes": file.stat().st_size, **contents_json(contents)})
    else:
        print(f"Wrote and checked {file}. {contents_line(contents)}")
        print("It holds the pumps' keys and people's addresses: keep it private.")


def contents_json(contents: "Contents") -> dict[str, object]:
    from windpump.health.alerts import iso_time

    rows = contents.rows
    return {"made": iso_time(contents.made_s), "pumps": rows.get("pumps", 0), "rows": rows}


def contents_line(contents: "Contents") -> str:
    rows = contents.rows
    history = rows.get("records", 0) + rows.get("imported", 0)
    return f"Pumps: {rows.get('pumps', 0):,}. Records: {history:,}."
