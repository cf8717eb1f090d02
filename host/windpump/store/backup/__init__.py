"""Backups, which hold every table and go from either kind of database to either."""

from windpump.store.backup.archive import Contents, verify
from windpump.store.backup.restoring import Restored, restore
from windpump.store.backup.saving import save

__all__ = ["Contents", "Restored", "restore", "save", "verify"]
