"""The rig: it stands between a simulated pump, a board running the firmware, and a real host."""
