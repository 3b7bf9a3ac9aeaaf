"""Fit the response of sales to all the resets in a store's history."""

from typing import NamedTuple

from shelfplanner.advice.before_after import observe, with_controls
from shelfplanner.advice.experiments import Experiment, experiments_of
from shelfplanner.advice.response_fit import ResponseFit, fit_response
from shelfplanner.demand.evidence import Evidence
from shelfplanner.demand.model import Model, build_model
from shelfplanner.demand.ordinary import ordinary_sales
from shelfplanner.store.validation import validate_store
from shelfplanner.store.values import Store


class HistoryFit(NamedTuple):
    """A store's resets, and what its sales show of them."""

    model: Model
    evidence: Evidence
    # Oldest first.
    experiments: list[Experiment]
    # The places among them of those with sales on both sides, in the order of the fit's resets.
    fitted: list[int]
    # None if there are none.
    fit: ResponseFit | None


def fit_history(store: Store) -> HistoryFit:
    """Observe every reset that sales have followed, leaving offers and gaps out, and fit them together."""
    validate_store(store)
    model = build_model(store)
    evidence = ordinary_sales(store, model.category, model.elasticity).evidence
    experiments = experiments_of(model)
    parts = {}
    for number, experiment in enumerate(experiments):
        if experiment.before.any() and experiment.after.any():
            before = evidence.periods(experiment.before)
            after = evidence.periods(experiment.after)
            rows = observe(model, before, after, with_controls(model, experiment))
            is_reported = after.seen[experiment.changed[model.category]].any()
            if is_reported and experiment.changed[rows.category].any():
                parts[number] = rows
    fit = fit_response(list(parts.values()), len(store.categories)) if parts else None
    return HistoryFit(model, evidence, experiments, list(parts), fit)
