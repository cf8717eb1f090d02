"""Boards whose time and sensors are fed by a bench rig. Never installed on a board in the field."""
