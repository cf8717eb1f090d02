"""An open monitor for wind-driven water pumps."""

__version__ = "0.1.0"
