"""Which column holds what: chosen for the whole table at once, by its values, its sums and its headers."""
