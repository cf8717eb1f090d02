"""The words of the service log."""

REPLACE, GREASE, RETENSION, INSPECT = ACTIONS = ("replace", "grease", "retension", "inspect")
WHOLE_PUMP = "all"
"""In place of a part's name, for greasing or inspecting the whole machine."""

LastDone = dict[tuple[str, str], float]
"""When each (part, action) was last done."""
