"""A plan for each store in a folder."""
