"""The pages for farmers and maintainers, and the JSON API."""

from windpump.web.app import create_app

__all__ = ["create_app"]
