"""The profit model: substitution, base demand, profit and the rules."""
