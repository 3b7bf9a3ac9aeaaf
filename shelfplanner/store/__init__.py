"""What a shop tells us: its items, categories and shelves."""
