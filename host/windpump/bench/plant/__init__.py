"""The simulated world: weather, pump, well, tank and sensors."""
