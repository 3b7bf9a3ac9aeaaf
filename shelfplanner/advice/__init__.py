"""Advice on a plan."""
