"""Simulated annealing of facings over shelf stretches."""
