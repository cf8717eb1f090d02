"""From pulse counts to records, once a second."""
