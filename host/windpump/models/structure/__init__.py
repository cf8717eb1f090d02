"""What each part of a machine carries, and what it can bear. The formulas are in `elements`."""
