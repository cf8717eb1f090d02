"""Wind, rotor, drive, pump and wear models, in NumPy."""
