"""Formats and light models that run on both MicroPython and CPython."""
