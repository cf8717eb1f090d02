"""Remaining life of parts."""
