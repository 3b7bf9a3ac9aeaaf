"""The dialog that measures a bay from a photo."""
