"""A rule of the Rules sheet as a sentence, such as "Hanleys gets at least 40% of Tins"."""

from shelfplanner.notes import Note, TextNote
from shelfplanner.store.shop_rules import SHARE_RULES, amount_of, item_column, shelves_in
from shelfplanner.store.values import ShopRule

# A value of one of these columns names its group by itself.
_NAMING_COLUMNS = ("brand", "supplier", "sub_category", "category", "name")


class ColumnValue(Note):
    template = "{column} {value}"
    column: str
    value: str


class WholeRange(Note):
    template = "The whole range"


class EachCategory(Note):
    template = "each category"


class EachOfItsCategories(Note):
    template = "each category that it is in"


class _Placed(Note):
    group: Note
    where: Note
    amount: float


class MinShare(_Placed):
    template = "{group} gets at least {amount:g}% of {where}"


class MaxShare(_Placed):
    template = "{group} gets at most {amount:g}% of {where}"


class MinLines(Note):
    template = "At least {count:,} lines are stocked in {where}"
    count: int
    where: Note


class OneLine(MinLines):
    template = "At least one line is stocked in {where}"


class MinLinesOf(_Placed):
    template = "{group} has at least {amount:g} lines in {where}"


class OneLineOf(_Placed):
    template = "{group} has at least one line in {where}"


class EveryLine(Note):
    template = "Every line"


class EveryLineOf(Note):
    template = "Every line of {group}"
    group: Note


class InCategory(Note):
    template = "{lines} in {name}"
    lines: Note
    name: str


class _OfLines(Note):
    lines: Note
    amount: float


class MinDays(_OfLines):
    template = "{lines} holds at least {amount:g} days of sales"


class MinOneDay(_OfLines):
    template = "{lines} holds at least a day of sales"


class MaxDays(_OfLines):
    template = "{lines} holds at most {amount:g} days of sales"


class MaxOneDay(_OfLines):
    template = "{lines} holds at most a day of sales"


class MinCases(_OfLines):
    template = "{lines} holds at least {amount:g} cases"


class MinOneCase(_OfLines):
    template = "{lines} holds at least a case"


class OnShelf(Note):
    template = "{lines} stands on shelf {last}"
    lines: Note
    last: int


class OnShelves(OnShelf):
    template = "{lines} stands on shelf {others} or {last}"
    others: str


# By rule: the sentence for an amount of one, and for any other.
_STOCK_SENTENCES = {
    "min days": (MinOneDay, MinDays),
    "max days": (MaxOneDay, MaxDays),
    "min cases": (MinOneCase, MinCases),
}


def sentence(rule: ShopRule) -> Note:
    """The rule in the shop's words, without a full stop."""
    group = _group(rule)
    amount = amount_of(rule)
    where = TextNote(rule.category) if rule.category else EachOfItsCategories() if group else EachCategory()
    if rule.rule in SHARE_RULES:
        return (MinShare if rule.rule == "min share" else MaxShare)(group or WholeRange(), where, amount)
    if rule.rule == "min items":
        if group is None:
            return (OneLine if amount == 1 else MinLines)(int(amount), where)
        return (OneLineOf if amount == 1 else MinLinesOf)(group, where, amount)
    lines = _lines(rule, group)
    if rule.rule == "shelves":
        *others, last = shelves_in(rule.amount)
        return OnShelves(lines, last, ", ".join(map(str, others))) if others else OnShelf(lines, last)
    return _STOCK_SENTENCES[rule.rule][amount != 1](lines, amount)


def _group(rule: ShopRule) -> Note | None:
    column = item_column(rule.column)
    if column is None or not rule.value:
        return None
    return TextNote(rule.value) if column.key in _NAMING_COLUMNS else ColumnValue(column.header, rule.value)


def _lines(rule: ShopRule, group: Note | None) -> Note:
    column = item_column(rule.column)
    if group is not None and column is not None and column.key in ("sku", "name"):
        return group
    lines = EveryLine() if group is None else EveryLineOf(group)
    return InCategory(lines, rule.category) if rule.category else lines
