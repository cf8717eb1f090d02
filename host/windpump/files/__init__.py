"""Logger files in and out."""

from windpump.files.log import Detected, Hints, Log, LogColumns
from windpump.files.reader import read_log
from windpump.files.writer import write_log

__all__ = ["Detected", "Hints", "Log", "LogColumns", "read_log", "write_log"]
