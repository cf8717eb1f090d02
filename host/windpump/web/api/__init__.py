"""The JSON API, and the routes for monitoring."""
