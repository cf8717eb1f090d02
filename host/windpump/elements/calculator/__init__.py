"""Calculation files: reading one, running its stages, and describing what came of them."""
