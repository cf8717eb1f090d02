"""The firmware of a pump's monitor."""

VERSION = "0.1.0"
