"""Limits whose items lie in several categories, which the memetic search cannot breed a category at a time."""
