"""A plan for each store in a folder, or for each shop in a chain's files."""
