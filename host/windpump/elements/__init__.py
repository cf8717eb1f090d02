"""Machine elements as plain functions in SI units: one module or folder for each element.

Loads may be floats or NumPy arrays, and broadcast. Nothing here knows about pumps.
"""
