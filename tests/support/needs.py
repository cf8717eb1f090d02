"""Things that a test needs from outside Python. Without one it skips for users and fails in CI."""

import os
import shutil
import sys
from pathlib import Path

import pytest


def lacking(what):
    if os.environ.get("CI"):
        pytest.fail(f"CI must provide {what}")
    pytest.skip(f"needs {what}")


def program(*names):
    """The path of the first of these programs that is installed."""
    folders = [str(Path(sys.executable).parent), os.environ.get("PATH", ""), "/usr/sbin"]
    for name in names:
        if found := shutil.which(name, path=os.pathsep.join(folders)):
            return found
    return lacking(f"the program {names[0]}")


def public_data(relative_path):
    """A file of measured data that belongs to others, and so is read in place."""
    folder = os.environ.get("WINDPUMP_TEST_DATA")
    if folder and (path := Path(folder, relative_path)).exists():
        return path
    return lacking(f"{relative_path} in the folder named by WINDPUMP_TEST_DATA")
