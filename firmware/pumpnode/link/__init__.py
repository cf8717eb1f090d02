"""Everything that uses the radio."""
