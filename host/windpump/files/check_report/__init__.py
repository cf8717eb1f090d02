"""The design check in words and as one self-contained HTML page."""
