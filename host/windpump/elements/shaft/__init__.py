"""A shaft on two bearings. Loads act at points; deflection and whirling are not covered."""
