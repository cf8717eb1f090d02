"""Records in flash, kept until the host confirms them."""
