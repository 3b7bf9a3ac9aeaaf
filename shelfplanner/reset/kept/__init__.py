"""Plan a section so that its items keep their shelves and their order."""
