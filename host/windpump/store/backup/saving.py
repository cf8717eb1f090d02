"""Reads the whole database as it was at one moment, without holding up a running host."""

import pkgutil
from collections.abc import Iterator
from importlib import import_module
from typing import BinaryIO

from sqlalchemy import JSON, Connection, Table, Text, cast, select

import windpump.store
from windpump.store import Store, migrations, tables
from windpump.store.backup import archive
from windpump.store.backup.archive import Block, Contents

_BLOCK_ROWS = 2000


def save(store: Store, file: BinaryIO, now_s: float) -> Contents:
    contents = Contents(migrations.known_revisions()[-1], now_s)
    with store.snapshot() as db:
        archive.write(file, contents, blocks_of(db))
    return contents


def every_table() -> list[Table]:
    """Those of all the store's modules, each after the tables that it refers to."""
    for module in pkgutil.iter_modules(windpump.store.__path__):
        import_module(f"windpump.store.{module.name}")
    return tables.metadata.sorted_tables


def blocks_of(db: Connection) -> Iterator[Block]:
    for table in every_table():
        columns = [cast(c, Text) if isinstance(c.type, JSON) else c for c in table.c]
        query = select(*columns).order_by(*table.primary_key)
        yield Block(table.name, table.c.keys(), [])
        with db.execute(query.execution_options(yield_per=_BLOCK_ROWS)) as found:
            for rows in found.partitions():
                yield Block(table.name, table.c.keys(), rows)
