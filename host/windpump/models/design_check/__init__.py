"""`windpump check`: each part's margin, what gives first and at what wind, and what to change."""
