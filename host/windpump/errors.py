"""The errors that reach a user as a message instead of a traceback."""


class InputError(ValueError):
    """Bad input. The message names the file, the place, the cause and the fix. Exit status 2."""


class RunError(RuntimeError):
    """Sound input, but the work could not be finished. The message says why. Exit status 1."""
