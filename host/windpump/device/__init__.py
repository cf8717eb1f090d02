"""Work on a board over USB."""
