"""The rules that a plan must keep, a file each. Optimisers and the judge read the same statement of each one.

A rule takes one of four forms:

- bounds on an item's facings: `Model.min_facings` and `max_facings`;
- a linear limit on a group of items: `linear.group_limits`;
- the boards that an item may stand on: `fit.Fit`;
- the stock that an item's facings must hold: `stock.stock_needs`.

`judge.py` names every rule that a plan breaks, and `kernel.py` says what breaking one costs an annealer.
"""
