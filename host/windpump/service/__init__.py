"""The running host."""
