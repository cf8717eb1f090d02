"""From a batch to a pump's history: which records are believed, which count, and when they were."""
