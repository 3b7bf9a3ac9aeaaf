"""Measuring a bay from one photo: straightening it, finding its shelves and packs, and recording their sizes."""
