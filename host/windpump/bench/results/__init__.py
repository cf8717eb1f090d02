"""A run's result as text, as JUnit XML and as a page."""
