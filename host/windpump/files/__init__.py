"""Logger files in and out."""
