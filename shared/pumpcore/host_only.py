"""A mark for the halves of each format that only the host needs."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import TypeVar

    Function = TypeVar("Function")


def host_only(function: "Function") -> "Function":
    """The firmware's build leaves these out, to spare the board's heap."""
    return function
