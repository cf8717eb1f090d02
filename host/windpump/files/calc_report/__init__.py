"""A calculation as one self-contained HTML page, with diagrams and sweeps."""
