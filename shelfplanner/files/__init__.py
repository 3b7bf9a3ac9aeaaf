"""Spreadsheets in and out, and the project file."""
