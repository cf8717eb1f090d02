"""Telling people about their pumps. The modules are imported by name, to keep commands quick."""
