"""Machine elements: shafts, bearings, bolts and the like."""
