"""The database. Each module's functions take a connection from `Store.read` or `Store.write`."""

from windpump.store.database import Store

__all__ = ["Store"]
