"""The simulator and the test rigs."""
