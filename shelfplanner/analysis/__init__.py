"""A plan in numbers: its tables, its changes and its shares."""
