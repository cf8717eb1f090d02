"""The monitor's firmware."""
