"""The Lagrangian relaxation: a true upper bound on profit, and the prices that come with it.

For a link from j to i, with v what i earns from a unit of demand, and for any threshold t:

    v × [j is not stocked]  ≤  t × [j is not stocked] + max(0, v − t).

The right side splits into a term for j and a term for i. Put a price on each category's width and item count,
on changes, fixtures and further limits, and every item can be maximised alone: that is a bound whatever the thresholds
and prices are. `tighten` only chooses them well, by primal-dual steps on the linear relaxation.
"""

from typing import NamedTuple

import numpy as np

from shelfplanner.arrays import Floats, Ints, whole
from shelfplanner.jit.compiler import inlined, inner
from shelfplanner.search.incremental_profit import ProfitTables, choices_of, owners_of
from shelfplanner.search.problem import ANY_CHANGES, Limits, SearchProblem
from shelfplanner.search.sides import side_costs

# Places in Relaxation.store_prices. The fixtures' prices run from the last to the end.
SPACE = 0
CHANGE = 1
FIXTURES = 2
# Step sizes, as shares of the money at stake.
_LINK_STEP = 0.3
_PRICE_STEP = 0.04
# A price's step grows while the price keeps its direction, and shrinks when it turns, within these limits.
_FASTER = 1.08
_SLOWER = 0.5
_SLOWEST = 0.25
_FASTEST = 300.0


class Relaxation(NamedTuple):
    """The primal and dual variables of the linear relaxation."""

    # Aligned with ProfitTables.earning: the share of item i that has at least k facings.
    at_least: Floats
    # By link, in the order of ProfitTables.in_item. The size of t; its sign is that of the target's earning.
    threshold: Floats
    # By category: the price of a millimetre and of one more item, and the width that the prices lead to.
    width_price: Floats
    item_price: Floats
    width: Floats
    store_prices: Floats
    # By side of a further limit: the price of a unit of its sum.
    side_price: Floats


class Steps(NamedTuple):
    """Step sizes and scratch space."""

    item: Floats
    threshold: Floats
    width_price: Floats
    item_price: Floats
    store_price: Floats
    side_price: Floats
    # For the width, item, store and side prices in turn: how far its step has grown, and its last move.
    step_scale: Floats
    last_move: Floats
    previous_price: Floats
    side_sum: Floats
    extrapolated: Floats
    gradient: Floats
    unstocked_value: Floats
    facings: Floats
    bracket: Ints
    sums: Floats
    sizes: Ints


def new_relaxation(problem: SearchProblem, facings: Ints) -> Relaxation:
    """A relaxation that starts from these facings."""
    tables = problem.tables
    owner, k = choices_of(tables.first_earning)
    at_least = (k <= facings[owner]).astype(np.float64)
    threshold = np.repeat(np.abs(tables.earning[tables.first_earning[:-1] + facings]), np.diff(tables.first_in))
    zeros = np.zeros(problem.categories)
    width = problem.by_category(facings * tables.width).astype(np.float64)
    prices = np.zeros(FIXTURES + len(problem.limits.fixture_length))
    side_price = np.zeros(len(problem.limits.sides.sides))
    return Relaxation(at_least, threshold, zeros, zeros.copy(), width, prices, side_price)


def capacities(limits: Limits) -> Ints:
    """What the store offers of each thing that has a place in `Relaxation.store_prices`."""
    return np.concatenate(([limits.shelf_length, limits.max_changes], limits.fixture_length))


def earning_sizes(tables: ProfitTables) -> Floats:
    """The size of what each item earns from a unit of demand at one facing."""
    return np.abs(tables.earning[tables.first_earning[:-1] + np.minimum(tables.max_facings, 1)])


def money_scales(problem: SearchProblem) -> Floats:
    """By category, the money that turns on a typical item: the scale for steps and tolerances."""
    tables = problem.tables
    earning = earning_sizes(tables)
    target = owners_of(tables.first_in)
    money = earning * (tables.demand + np.bincount(target, tables.in_flow, len(earning)))
    mean = problem.by_category(money) / np.maximum(np.diff(problem.limits.first_item), 1)
    # A category that earns nothing still takes space from the others.
    return np.maximum(mean, 0.05 * money.mean() or 1.0)


def new_steps(problem: SearchProblem) -> Steps:
    """Step sizes by Pock and Chambolle's diagonal preconditioning: the inverse of the pulls on each variable."""
    tables = problem.tables
    limits = problem.limits
    count = len(tables.width)
    target = owners_of(tables.first_in)
    threshold = _LINK_STEP * earning_sizes(tables)
    pull = 2 * tables.in_flow * threshold[target]
    money_scale = _PRICE_STEP * money_scales(problem)
    sizes = np.maximum(np.diff(limits.first_item), 1)
    mean_width = np.maximum(problem.by_category(tables.width), 1) / sizes
    counts_items = (limits.min_items > 0) | (limits.max_items < sizes)
    change_scale = 0.0 if limits.max_changes == ANY_CHANGES else money_scale[tables.category].mean()
    pulls = np.bincount(target, pull, count) + np.bincount(tables.in_item, pull, count) + change_scale
    pulls += money_scale[tables.category] * (tables.width / mean_width[tables.category] + counts_items[tables.category])
    width_price = money_scale / (sizes * mean_width**2)
    item_price = counts_items * money_scale / sizes
    # A fixture's price moves as that of one category holding all its items would.
    inside = limits.fixture_width > 0
    members = np.maximum(inside.sum(axis=1), 1)
    fixture_scale = inside @ money_scale[tables.category] / members
    fixture_mean = np.maximum(limits.fixture_width.sum(axis=1), 1) / members
    pulls += (fixture_scale / fixture_mean) @ limits.fixture_width
    change_price = change_scale / min(count, 2 * max(limits.max_changes, 0) + 10)
    store_price = np.concatenate(([0.0, change_price], fixture_scale / (members * fixture_mean**2)))
    side_price, side_pulls = _side_steps(problem, money_scale)
    return steps_for(tables, 1 / (pulls + side_pulls), threshold, width_price, item_price, store_price, side_price)


def _side_steps(problem: SearchProblem, money_scale: Floats) -> tuple[Floats, Floats]:
    """The step of each side's price, and the sides' pull on each item."""
    sides = problem.limits.sides
    side = sides.terms["side"]
    weight = np.abs(sides.terms["per_facing"]) + np.abs(sides.terms["when_stocked"])
    members = np.maximum(np.bincount(side, minlength=len(sides.sides)), 1)
    mean = np.maximum(np.bincount(side, weight, len(members)), 1) / members
    # A side that only gives an item its fewest facings is in the bonus already.
    owner = owners_of(sides.first_term)
    is_in_bonus = (members == 1) & (np.bincount(side, sides.fewest[owner] > 1, len(members)) > 0)
    scale = money_scale[owners_of(sides.first_side)] * ~is_in_bonus
    pulls = np.bincount(owner, (scale / mean)[side] * weight, len(sides.fewest))
    return scale / (members * mean**2), pulls.astype(np.float64)


def steps_for(
    tables: ProfitTables, item: Floats, threshold: Floats, width_price: Floats, item_price: Floats, store_price: Floats,
    side_price: Floats,
) -> Steps:  # fmt: skip
    """Bundle these step sizes with fresh scratch space."""
    longest = int(tables.max_facings.max()) + 2
    prices = 2 * len(width_price) + len(store_price) + len(side_price)
    return Steps(
        item, threshold, width_price.copy(), item_price.copy(), store_price, side_price.copy(),
        step_scale=np.ones(prices),
        last_move=np.zeros(prices),
        previous_price=np.empty(len(width_price)),
        side_sum=np.empty(len(side_price)),
        extrapolated=np.empty(len(tables.earning)),
        gradient=np.empty(len(tables.earning)),
        unstocked_value=np.empty(len(item)),
        facings=np.empty(len(item)),
        bracket=np.ones(len(tables.in_item), dtype=np.int64),
        sums=np.empty(longest),
        sizes=np.empty(longest, dtype=np.int64),
    )  # fmt: skip


@inner
def tighten(tables: ProfitTables, limits: Limits, relaxation: Relaxation, steps: Steps, rounds: int) -> None:
    """Make primal-dual steps, which tend to lower the bound."""
    for k in range(len(steps.extrapolated)):
        steps.extrapolated[k] = relaxation.at_least[k]
    for _ in range(rounds):
        _step_prices(tables, limits, relaxation, steps)
        if len(steps.side_price):
            _step_side_prices(tables, limits, relaxation, steps)
        _step_thresholds(tables, relaxation, steps)
        _step_facings(tables, limits, relaxation, steps)


@inlined
def _step_prices(tables: ProfitTables, limits: Limits, relaxation: Relaxation, steps: Steps) -> None:
    """Make the dual step: move each price by how far the extrapolated facings break its limit."""
    changes = 0.0
    upper = 0.0
    for c in range(len(limits.min_width)):
        width = count = 0.0
        for i in range(limits.first_item[c], limits.first_item[c + 1]):
            first = tables.first_earning[i]
            most = tables.max_facings[i]
            today = limits.today[i]
            facings = 0.0
            for k in range(first + 1, first + most + 1):
                facings += steps.extrapolated[k]
            width += facings * tables.width[i]
            steps.facings[i] = facings
            count += steps.extrapolated[first + 1] if most else 0.0
            changes += 1.0 - (steps.extrapolated[first + today] if today <= most else 0.0)
            changes += steps.extrapolated[first + today + 1] if today < most else 0.0
        # Until the store's price is known, width_price holds the price at which the category would want no width.
        steps.previous_price[c] = relaxation.width_price[c]
        relaxation.width_price[c] += steps.width_price[c] * width
        upper = max(upper, relaxation.width_price[c])
        price = relaxation.item_price[c] + steps.item_price[c] * count
        low = steps.item_price[c] * limits.min_items[c]
        high = steps.item_price[c] * limits.max_items[c]
        price = price - min(max(price, low), high) if steps.item_price[c] else 0.0
        steps.item_price[c] *= _adapt_step(steps, len(limits.min_width) + c, price - relaxation.item_price[c])
        relaxation.item_price[c] = price
    lower = 0.0
    if _share_space(limits, relaxation, steps, 0.0) <= limits.shelf_length:
        upper = 0.0
    for _ in range(40 if upper else 0):
        middle = (lower + upper) / 2
        if _share_space(limits, relaxation, steps, middle) > limits.shelf_length:
            lower = middle
        else:
            upper = middle
    _share_space(limits, relaxation, steps, upper)
    for c in range(len(limits.min_width)):
        relaxation.width_price[c] -= steps.width_price[c] * relaxation.width[c]
        steps.width_price[c] *= _adapt_step(steps, c, relaxation.width_price[c] - steps.previous_price[c])
    relaxation.store_prices[SPACE] = upper
    _step_store_price(relaxation, steps, whole(CHANGE), changes - limits.max_changes)
    for f in range(len(limits.fixture_length)):
        used = 0.0
        for i in range(len(tables.width)):
            used += steps.facings[i] * limits.fixture_width[f, i]
        _step_store_price(relaxation, steps, FIXTURES + f, used - limits.fixture_length[f])


@inlined
def _step_side_prices(tables: ProfitTables, limits: Limits, relaxation: Relaxation, steps: Steps) -> None:
    """Move each side's price by its excess, once `_step_prices` has summed the facings. None falls below zero."""
    sides = limits.sides
    for side in range(len(steps.side_sum)):
        steps.side_sum[side] = -sides.sides[side].bound
    for i in range(len(tables.width)):
        stocked = steps.extrapolated[tables.first_earning[i] + 1] if tables.max_facings[i] else 0.0
        for index in range(sides.first_term[i], sides.first_term[i + 1]):
            term = sides.terms[index]
            steps.side_sum[term.side] += term.per_facing * steps.facings[i] + term.when_stocked * stocked
    first_step = len(steps.step_scale) - len(steps.side_sum)
    for side in range(len(steps.side_sum)):
        before = relaxation.side_price[side]
        relaxation.side_price[side] = max(before + steps.side_price[side] * steps.side_sum[side], 0.0)
        steps.side_price[side] *= _adapt_step(steps, first_step + side, relaxation.side_price[side] - before)


@inlined
def _step_store_price(relaxation: Relaxation, steps: Steps, place: int, excess: float) -> None:
    """Move one store price by the excess over its limit. It never falls below zero."""
    before = relaxation.store_prices[place]
    price = max(before + steps.store_price[place] * excess, 0.0) if steps.store_price[place] else 0.0
    steps.store_price[place] *= _adapt_step(steps, 2 * len(relaxation.width) + place, price - before)
    relaxation.store_prices[place] = price


@inlined
def _fixture_cost(limits: Limits, relaxation: Relaxation, item: int) -> float:
    """What one facing of the item pays for the fixtures that it takes."""
    cost = 0.0
    for f in range(len(limits.fixture_length)):
        cost += relaxation.store_prices[FIXTURES + f] * limits.fixture_width[f, item]
    return cost


@inlined
def _adapt_step(steps: Steps, price: int, moved: float) -> float:
    """The factor for a price's next step. How many items answer to a price is not known beforehand."""
    before = steps.step_scale[price]
    agreement = moved * steps.last_move[price]
    if agreement:
        steps.step_scale[price] = min(max(before * (_FASTER if agreement > 0 else _SLOWER), _SLOWEST), _FASTEST)
    steps.last_move[price] = moved
    return steps.step_scale[price] / before


@inlined
def _share_space(limits: Limits, relaxation: Relaxation, steps: Steps, price: float) -> float:
    """Set the width that each category wants at this price of space, and return their sum."""
    total = 0.0
    for c in range(len(limits.min_width)):
        wanted = (relaxation.width_price[c] - price) / steps.width_price[c]
        relaxation.width[c] = min(max(wanted, limits.min_width[c]), limits.max_width[c])
        total += relaxation.width[c]
    return total


@inlined
def _step_thresholds(tables: ProfitTables, relaxation: Relaxation, steps: Steps) -> None:
    """Move each threshold. Fill `gradient` with what each further facing earns, and `unstocked_value`."""
    earning = tables.earning
    extrapolated = steps.extrapolated
    gradient = steps.gradient
    flows = steps.sums
    for i in range(len(tables.width)):
        steps.unstocked_value[i] = 0.0
    for i in range(len(tables.width)):
        first = tables.first_earning[i]
        least = tables.min_facings[i]
        most = tables.max_facings[i]
        step = steps.threshold[i]
        sign = -1.0 if earning[first + most] < 0 else 1.0
        for k in range(most + 1):
            gradient[first + k] = flows[k] = 0.0
        inflow = 0.0
        for link in range(tables.first_in[i], tables.first_in[i + 1]):
            source = tables.in_item[link]
            flow = tables.in_flow[link]
            if least == most or tables.min_facings[source] > 0 or tables.max_facings[source] == 0:
                # With one end settled, an extreme threshold is exact.
                k = most if (tables.min_facings[source] > 0) == (sign > 0) else least
                threshold = top = sign * earning[first + k]
            else:
                stocked = extrapolated[tables.first_earning[source] + 1]
                start = relaxation.threshold[link] - step * (1 - stocked if sign > 0 else stocked)
                # The threshold lies between the earnings at k − 1 and k facings; its slope changes at each.
                k = min(max(steps.bracket[link], least + 1), most)
                while k > least + 1 and start + step * extrapolated[first + k - 1] < sign * earning[first + k - 1]:
                    k -= 1
                while k < most and start + step * extrapolated[first + k + 1] > sign * earning[first + k]:
                    k += 1
                top = sign * earning[first + k]
                threshold = min(max(start + step * extrapolated[first + k], sign * earning[first + k - 1]), top)
            relaxation.threshold[link] = threshold
            steps.bracket[link] = k
            steps.unstocked_value[source] += sign * flow * threshold
            gradient[first + k] += flow * (top - threshold)
            flows[k] += flow
            inflow += flow
        demand = flows[0] + (tables.demand[i] if sign > 0 else -tables.demand[i] - inflow)
        for k in range(1, most + 1):
            gradient[first + k] += demand * sign * (earning[first + k] - earning[first + k - 1])
            demand += flows[k]


@inlined
def _step_facings(tables: ProfitTables, limits: Limits, relaxation: Relaxation, steps: Steps) -> None:
    """Make the primal step: move each item's shares along their gradient, then project them back into order."""
    at_least = relaxation.at_least
    gradient = steps.gradient
    sums = steps.sums
    sizes = steps.sizes
    for i in range(len(tables.width)):
        first = tables.first_earning[i]
        least = tables.min_facings[i]
        most = tables.max_facings[i]
        if least == most:
            continue
        c = tables.category[i]
        today = limits.today[i]
        side_cost, stocking_cost = side_costs(limits.sides, relaxation.side_price, i)
        gradient[first + 1] -= steps.unstocked_value[i] + relaxation.item_price[c] + stocking_cost
        if today <= most:
            gradient[first + today] += relaxation.store_prices[CHANGE]
        if today < most:
            gradient[first + today + 1] -= relaxation.store_prices[CHANGE]
        space_cost = relaxation.width_price[c] * tables.width[i] + _fixture_cost(limits, relaxation, i) + side_cost
        # The shares must fall with k: pool neighbours that do not.
        pools = 0
        for k in range(first + least + 1, first + most + 1):
            slope = gradient[k] + limits.bonus[k] - limits.bonus[k - 1] - space_cost
            total = at_least[k] + steps.item[i] * slope
            size = 1
            while pools and total > 0 and sums[pools - 1] * size < total * sizes[pools - 1]:
                pools -= 1
                total += sums[pools]
                size += sizes[pools]
            sums[pools] = total
            sizes[pools] = size
            pools += 1
        k = first + least + 1
        for pool in range(pools):
            share = min(max(sums[pool] / sizes[pool], 0.0), 1.0)
            for _ in range(sizes[pool]):
                steps.extrapolated[k] = 2 * share - at_least[k]
                at_least[k] = share
                k += 1


@inner
def dual_bound(
    tables: ProfitTables, limits: Limits, relaxation: Relaxation, value: Floats, by_category: Floats
) -> float:
    """The upper bound that these prices and thresholds give, from its definition alone.

    `value` (aligned with ProfitTables.earning) gets each choice's term, and `by_category` each category's sum of them.
    """
    space_price = relaxation.store_prices[SPACE]
    change_price = relaxation.store_prices[CHANGE]
    for i in range(len(tables.width)):
        first = tables.first_earning[i]
        c = tables.category[i]
        side_cost, stocking_cost = side_costs(limits.sides, relaxation.side_price, i)
        facing_cost = _fixture_cost(limits, relaxation, i) + side_cost
        for k in range(tables.max_facings[i] + 1):
            value[first + k] = tables.demand[i] * tables.earning[first + k] - change_price * (k != limits.today[i])
            value[first + k] += limits.bonus[first + k] - facing_cost * k - stocking_cost * (k > 0)
            value[first + k] -= relaxation.width_price[c] * tables.width[i] * k + relaxation.item_price[c] * (k > 0)
    for i in range(len(tables.width)):
        first = tables.first_earning[i]
        last = tables.first_earning[i] + tables.max_facings[i]
        for link in range(tables.first_in[i], tables.first_in[i + 1]):
            flow = tables.in_flow[link]
            threshold = -relaxation.threshold[link] if tables.earning[last] < 0 else relaxation.threshold[link]
            value[tables.first_earning[tables.in_item[link]]] += flow * threshold
            for k in range(first, last + 1):
                value[k] += flow * max(0.0, tables.earning[k] - threshold)
    bound = space_price * limits.shelf_length + change_price * limits.max_changes
    for f in range(len(limits.fixture_length)):
        bound += relaxation.store_prices[FIXTURES + f] * limits.fixture_length[f]
    for c in range(len(by_category)):
        premium = relaxation.width_price[c] - space_price
        item_price = relaxation.item_price[c]
        by_category[c] = max(premium * limits.min_width[c], premium * limits.max_width[c])
        by_category[c] += max(item_price * limits.min_items[c], item_price * limits.max_items[c])
        for side in range(limits.sides.first_side[c], limits.sides.first_side[c + 1]):
            by_category[c] += relaxation.side_price[side] * limits.sides.sides[side].bound
        for i in range(limits.first_item[c], limits.first_item[c + 1]):
            best = -np.inf
            for k in range(tables.min_facings[i], tables.max_facings[i] + 1):
                best = max(best, value[tables.first_earning[i] + k])
            by_category[c] += best
        bound += by_category[c]
    return bound
