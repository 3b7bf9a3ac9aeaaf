"""The local search: try random moves on one category's layout, and keep those that bring it nearer a child's target."""

from typing import NamedTuple

from shelfplanner.arrays import Floats, whole
from shelfplanner.jit.compiler import inlined
from shelfplanner.jit.rng import Rng, bits
from shelfplanner.search.incremental_profit import ProfitTables, SolutionState, gain
from shelfplanner.search.memetic.population import Population, Totals, bonus_gain, move, offer, priced
from shelfplanner.search.problem import ANY_CHANGES, Limits
from shelfplanner.search.sides import added, count_change, side_costs


class ChildTarget(NamedTuple):
    """What one child is bred for: profit after prices, near a width and an item count."""

    category: int
    width_price: float
    item_price: float
    change_price: float
    width: float
    # The cost of missing the width, by the square millimetre.
    width_penalty: float
    min_items: int
    max_items: int
    # The cost of each item too few or too many.
    item_penalty: float
    # Layouts worth less than this at the store's prices are not offered to the population.
    offer_above: float
    # Missing a side of a further limit costs this share of its price, and this much a millimetre.
    side_stiffness: float
    side_penalty: float


@inlined
def penalty(target: ChildTarget, width: int, items: int, changes: int) -> float:
    """What a layout pays for its width, items and changes, and for missing the target."""
    violation = max(target.min_items - items, items - target.max_items, 0)
    prices = target.width_price * width + target.item_price * items + target.change_price * changes
    return prices + target.width_penalty * (width - target.width) ** 2 + target.item_penalty * violation


@inlined
def sides_penalty(target: ChildTarget, limits: Limits, totals: Totals, item: int, before: int, after: int) -> float:
    """What an item's change of facings adds to the prices and penalties of its further limits."""
    sides = limits.sides
    cost = 0.0
    for index in range(sides.first_term[item], sides.first_term[item + 1]):
        side = sides.terms[index].side
        price = limits.side_prices[side]
        old = totals.excess[side]
        new = old + added(sides.terms[index], before, after)
        # Room to spare in a side is no gain, whatever its price.
        spare_cost = min(target.side_stiffness, 1.0) * price
        excess_cost = target.side_stiffness * price + target.side_penalty * sides.sides[side].mm_per_unit
        cost += (
            price * (new - old) + excess_cost * (max(new, 0) - max(old, 0)) - spare_cost * (min(new, 0) - min(old, 0))
        )
    return cost


@inlined
def over_the_gap(limits: Limits, item: int, now: int, new: int) -> int:
    """The facings that a move comes to if it goes on past those between 0 and the item's fewest."""
    fewest = limits.sides.fewest[item]
    if 0 < new < fewest:
        return fewest if new > now else 0
    return new


@inlined
def fitness(target: ChildTarget, totals: Totals) -> float:
    """The profit of the category's present layout, less its penalty."""
    c = target.category
    return totals.profit[c] - penalty(target, totals.width[c], totals.items[c], totals.changes[c])


@inlined
def best_facings(tables: ProfitTables, limits: Limits, item: int, received: float, width_price: float) -> int:
    """The facings, at least one, beyond which another would not pay for its space."""
    first = tables.first_earning[item]
    space_cost = (width_price + limits.surcharge[item]) * tables.width[item]
    space_cost += side_costs(limits.sides, limits.side_prices, item)[0]
    k = max(tables.min_facings[item], min(limits.sides.fewest[item], tables.max_facings[item]), 1)
    while (
        k < tables.max_facings[item]
        and received * (tables.earning[first + k + 1] - tables.earning[first + k]) > space_cost
    ):
        k += 1
    return k


@inlined
def _flow(tables: ProfitTables, source: int, target: int) -> float:
    """The demand that goes from one item to another when the first is not stocked."""
    for link in range(tables.first_out[source], tables.first_out[source + 1]):
        if tables.out_item[link] == target:
            return tables.out_flow[link]
    return 0.0


@inlined
def local_search(
    tables: ProfitTables, limits: Limits, population: Population, prices: Floats, state: SolutionState, totals: Totals,
    rng: Rng, target: ChildTarget, sweeps: int,
) -> None:  # fmt: skip
    """Improve the category's layout in `state`, and offer the population each good layout met on the way."""
    c = target.category
    facings = state.facings
    counted = limits.max_changes != ANY_CHANGES
    first = limits.first_item[c]
    count = limits.first_item[c + 1] - limits.first_item[c]
    current_penalty = penalty(target, totals.width[c], totals.items[c], totals.changes[c])
    # Where a change costs something, the moves to and from today's facings are long jumps worth trying.
    jumps = counted or limits.change_cost > 0
    has_sides = limits.sides.first_side[c] < limits.sides.first_side[c + 1]
    for _ in range(sweeps):
        for item in range(first, first + count):
            now = facings[item]
            least = tables.min_facings[item]
            most = tables.max_facings[item]
            if least == most:
                continue
            draw = bits(rng)
            kind = draw & 3
            today = limits.today[item]
            other = -1
            if jumps and now != today and draw & 12 == 0:
                new = today
            elif now == 0 or (jumps and now == today and kind == 0):
                new = best_facings(tables, limits, item, state.received[item], target.width_price)
                new += int(kind == 2) - int(kind == 1)
            elif kind < 2 or least > 0:
                new = now + 1 - 2 * (kind & 1)
            else:
                new = 0
            if has_sides:
                new = over_the_gap(limits, item, now, new)
            if new == now or not least <= new <= most:
                continue
            change = gain(tables, state, item, new) + bonus_gain(tables, limits, item, now, new)
            width = totals.width[c] + (new - now) * tables.width[item]
            items = totals.items[c] + int(new > 0) - int(now > 0)
            changes = totals.changes[c] + counted * (int(new != today) - int(now != today))
            links = tables.first_out[item + 1] - tables.first_out[item]
            others = 0
            if new == 0 and kind == 3:
                # Bring in another item in its place: a substitute, or any where the count of items is tight.
                pick = (draw >> 16) & 0xFFFFFF
                if links and (target.min_items < target.max_items or draw & 12 == 4):
                    other = tables.out_item[tables.first_out[item] + (pick * links >> 24)]
                else:
                    other = first + (pick * count >> 24)
                if facings[other] > 0 or tables.max_facings[other] == 0:
                    continue
                received = state.received[other] + _flow(tables, item, other)
                others = best_facings(tables, limits, other, received, target.width_price)
                change += received * tables.earning[tables.first_earning[other] + others] - state.elsewhere[other]
                # `gain` and `elsewhere` both charged for the shoppers that the newcomer sent to this item.
                change += _flow(tables, other, item) * tables.earning[tables.first_earning[item] + now]
                change += bonus_gain(tables, limits, other, whole(0), others)
                width += others * tables.width[other]
                items += 1
                changes += counted * (int(others != limits.today[other]) - int(limits.today[other] != 0))
            if has_sides:
                change -= sides_penalty(target, limits, totals, item, now, new)
                if other >= 0:
                    count_change(limits.sides, totals.excess, item, now, new)
                    change -= sides_penalty(target, limits, totals, other, whole(0), others)
                    count_change(limits.sides, totals.excess, item, new, now)
            extra_penalty = penalty(target, width, items, changes) - current_penalty
            if change > extra_penalty:
                current_penalty += extra_penalty
                move(tables, limits, state, totals, item, new)
                if other >= 0:
                    move(tables, limits, state, totals, other, others)
                if priced(prices, totals.profit[c], width, changes) > target.offer_above:
                    offer(population, limits, prices, state, totals, c)
