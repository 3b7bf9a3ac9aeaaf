"""The paper's memetic algorithm, with the parameters of its Table 2."""

import math

import numpy as np

from shelfplanner.arrays import Floats, Ints
from shelfplanner.demand.model import Model
from shelfplanner.jit.rng import new_rng
from shelfplanner.plan import Plan
from shelfplanner.rules.judge import broken_rules
from shelfplanner.search.clock import SearchClock
from shelfplanner.search.problem import search_problem_of
from shelfplanner.search.published.operators import cross_and_mutate, hill_climb, random_start
from shelfplanner.settings import Progress, SearchRecord, SearchSettings

MAX_GENERATIONS = 5000
POPULATION = 30
STAGNATION = 20
DIVERSITY_FLOOR = 0.5
IMMIGRANT_RATE = 0.05
TOP = 5
ROULETTE_SHARE = 0.3


def published(model: Model, narrowest: Ints, settings: SearchSettings, clock: SearchClock) -> Plan:
    """Search by the paper's method, and return its best plan."""
    problem = search_problem_of(model, narrowest)
    tables = problem.tables
    limits = problem.limits
    size = settings.population or POPULATION
    most = settings.generations or MAX_GENERATIONS
    rng = new_rng(settings.seed)
    generator = np.random.default_rng(settings.seed)

    def immigrants(count: int) -> list[Ints]:
        return [random_start(tables, limits, problem.narrowest, rng) for _ in range(count)]

    def improved(pool: list[Ints]) -> tuple[list[Ints], Floats]:
        """The plans after hill climbing, and their profits. An interruption leaves out the rest."""
        profits = [hill_climb(tables, limits, pool[0], rng)]
        for plan in pool[1:]:
            if not clock.interruption():
                profits.append(hill_climb(tables, limits, plan, rng))
        return pool[: len(profits)], np.array(profits)

    # Beyond the paper: with a price on work, no random start comes near what today's shelves earn.
    starts_from_today = model.change_cost and not broken_rules(model, problem.in_model_order(limits.today))
    today = [limits.today.copy()] if starts_from_today else []
    parents, profits = _select(*improved(today + immigrants(size)), size, generator)
    clock.record_profit(profits[0])
    generation = idle = 0
    while not (stopped_by := clock.interruption() or _finished(generation, most, idle)):
        before = profits[0]
        pairs = generator.choice(len(parents), (size, 2), p=_roulette(profits))
        children = [cross_and_mutate(tables, limits, parents[a], parents[b], rng) for a, b in pairs]
        pool = list({plan.tobytes(): plan for plan in [*parents, *children]}.values())
        refill = max(0, math.ceil(DIVERSITY_FLOOR * (len(parents) + size)) - len(pool))
        pool += immigrants(refill + math.ceil(IMMIGRANT_RATE * size))
        parents, profits = _select(*improved(pool), size, generator)
        generation += 1
        idle = 0 if profits[0] > before + 1e-9 * abs(before) else idle + 1
        clock.record_profit(profits[0])
        widths = tuple(problem.by_category(parents[0] * tables.width).tolist())
        best = float(profits[0])
        mean = float(profits.mean())
        clock.report(
            Progress("searching", clock.seconds, generation / most, generation, best, mean, category_widths_mm=widths)
        )
    record = SearchRecord("published", settings.seed, generation, stopped_by, clock.seconds, tuple(clock.history))
    return Plan(model, problem.in_model_order(parents[0]), search=record)


def _finished(generation: int, most: int, idle: int) -> str:
    """Why the search should stop; an empty text if it should go on."""
    if idle >= STAGNATION:
        return "stagnation"
    return "generations" if generation >= most else ""


def _roulette(profits: Floats) -> Floats:
    """Each plan's chance of being drawn: the paper's equation 15, shifted because profits may be negative."""
    weight = profits - profits.min() + 1e-9 * (np.abs(profits).max() or 1.0)
    return weight / weight.sum()


def _select(pool: list[Ints], profits: Floats, size: int, generator: np.random.Generator) -> tuple[list[Ints], Floats]:
    """Choose the survivors, best first: the elite and the top five, 30% by roulette, then the best of the rest."""
    ranked = np.argsort(-profits, kind="stable")
    chosen = ranked[: min(TOP, size)]
    rest = ranked[min(TOP, size) :]
    if len(rest):
        spins = min(round(ROULETTE_SHARE * size), size - len(chosen), len(rest))
        drawn = generator.choice(rest, spins, replace=False, p=_roulette(profits[rest]))
        chosen = np.concatenate((chosen, drawn, rest[~np.isin(rest, drawn)]))[:size]
    return [pool[index] for index in chosen], profits[chosen]
