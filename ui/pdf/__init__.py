"""Writes PDF files. Qt's own writer places every letter singly, which more than doubles the time of a pack."""
