"""Diagnosis and alerts."""
