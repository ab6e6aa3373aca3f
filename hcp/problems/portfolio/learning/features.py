"""What a policy reads about buying or skipping an item: its margin, and a greedy completion.

The objective is made linear at the sums where the portfolio is likely to end. That gives each
item left a value, and so an order by value over price to fill the budget in.
"""

import numpy as np

from hcp.problems.portfolio.model import BUY, LEAVE, Data, State, worth

Sums = tuple[int, int, int, int]  # of the four moments

# The first eight tell the two actions apart; the rest describe the state.
FEATURES = (
    "buys",
    "completion_lead",
    "completion_lead_magnified",
    "fractional_lead",
    "margin",
    "value",
    "price",
    "money_unspent",
    "is_critical",
    "few_items_left",
    "budget_in_items",
    "progress",
)
UNDECIDED = -1


def features(data: Data, state: State, offered: np.ndarray, out: np.ndarray) -> None:
    item = state.stage
    rate, order = _rank_items(data, state)
    going_rate = _fill(data, state, rate, order, UNDECIDED)[2]
    plans = (_fill(data, state, rate, order, LEAVE), _fill(data, state, rate, order, BUY))
    lead = _worth_of(data, plans[BUY][0]) - _worth_of(data, plans[LEAVE][0])
    # As if the money left over could buy a part of the first item that did not fit.
    fractional_lead = lead + plans[BUY][1] * plans[BUY][2] - plans[LEAVE][1] * plans[LEAVE][2]
    mean_price, mean_value = _mean_price_and_value(data, rate, order)
    price = _price(data, item)
    for index in range(len(offered)):
        action, row = offered[index], out[index]
        sign = 1 if action == BUY else -1
        row[0] = sign
        row[1] = _squash(2 * sign * lead / mean_value)
        row[2] = _squash(40 * sign * lead / mean_value)
        row[3] = _squash(10 * sign * fractional_lead / mean_value)
        row[4] = _squash(5 * sign * (rate[item] - going_rate) * price / mean_value)
        row[5] = _squash(sign * rate[item] * price / mean_value)
        row[6] = _squash(sign * price / mean_price)
        row[7] = _squash(4 * plans[action][1] / mean_price)
        row[8] = rate[item] == going_rate
        row[9] = 2 / np.sqrt(len(order))
        row[10] = _squash((data.budget - state.spent) / mean_price / 4)
        row[11] = item / len(data.price)


def estimate(data: Data, state: State) -> float:
    """What the better of the two greedy completions adds to the objective."""
    rate, order = _rank_items(data, state)
    best = _worth_of(data, _fill(data, state, rate, order, LEAVE)[0])
    if state.spent + data.price[state.stage] <= data.budget:
        best = max(best, _worth_of(data, _fill(data, state, rate, order, BUY)[0]))
    return best - worth(data, state.mean, state.variance, state.skewness, state.kurtosis)


def _rank_items(data: Data, state: State) -> tuple[np.ndarray, np.ndarray]:
    """The value over price of each item, and the undecided items, best first."""
    rate = np.empty(len(data.price))
    order = np.arange(state.stage, len(data.price))
    price = variance = skewness = kurtosis = 0
    for item in order:
        price += data.price[item]
        variance += data.variance[item]
        skewness += data.skewness[item]
        kurtosis += data.kurtosis[item]
    # The roots are steepest at zero, so no sum is taken to be below that of one mean item.
    least = (1 + variance / len(order), 1 + abs(skewness) / len(order), 1 + kurtosis / len(order))
    share = min(1.0, (data.budget - state.spent) / max(price, 1))
    guess = (
        state.variance + share * variance,
        state.skewness + share * skewness,
        state.kurtosis + share * kurtosis,
    )
    _rank_at(data, guess, least, rate, order)
    _rank_at(data, _fill(data, state, rate, order, UNDECIDED)[0][1:], least, rate, order)
    return rate, order


def _rank_at(
    data: Data,
    sums: tuple[float, ...],
    least: tuple[float, ...],
    rate: np.ndarray,
    order: np.ndarray,
) -> None:
    """Rate the items by the objective's slopes at these sums of the three higher moments."""
    variance, skewness = max(sums[0], least[0]), max(abs(sums[1]), least[1])
    kurtosis = max(sums[2], least[2])
    weights, units = data.weights, data.units
    per_mean = weights[0] * units[0]
    per_variance = weights[1] * np.sqrt(variance * units[1]) / (2 * variance)
    per_skewness = weights[2] * np.cbrt(skewness * units[2]) / (3 * skewness)
    per_kurtosis = weights[3] * np.sqrt(np.sqrt(kurtosis * units[3])) / (4 * kurtosis)
    for item in range(len(rate) - len(order), len(rate)):
        gain = per_mean * data.mean[item] + per_skewness * data.skewness[item]
        risk = per_variance * data.variance[item] + per_kurtosis * data.kurtosis[item]
        rate[item] = (gain - risk) / _price(data, item)
    _sort_descending(order, rate)


def _sort_descending(order: np.ndarray, rate: np.ndarray) -> None:
    """Shell sort, which is quick on an order that is nearly right already."""
    gap = 1
    while 100 * gap < len(order):
        gap = 3 * gap + 1
    while gap:
        for index in range(gap, len(order)):
            item, place = order[index], index
            while place >= gap and rate[order[place - gap]] < rate[item]:
                order[place] = order[place - gap]
                place -= gap
            order[place] = item
        gap //= 3


def _fill(
    data: Data, state: State, rate: np.ndarray, order: np.ndarray, action: int
) -> tuple[Sums, int, float]:
    """Take `action`, then buy what fits and pays, in order.

    Returns the four sums, the money left, and the rate of the first item that did not fit.
    """
    sums = (state.mean, state.variance, state.skewness, state.kurtosis)
    money, going_rate = data.budget - state.spent, 0.0
    if action == BUY:
        sums, money = _with_item(data, sums, state.stage), money - data.price[state.stage]
    for item in order:
        if rate[item] <= 0:
            break
        if item == state.stage and action != UNDECIDED:
            continue
        if data.price[item] <= money:
            sums, money = _with_item(data, sums, item), money - data.price[item]
        else:
            going_rate = max(going_rate, rate[item])
    return sums, money, going_rate


def _with_item(data: Data, sums: Sums, item: int) -> Sums:
    return (
        sums[0] + data.mean[item],
        sums[1] + data.variance[item],
        sums[2] + data.skewness[item],
        sums[3] + data.kurtosis[item],
    )


def _worth_of(data: Data, sums: Sums) -> float:
    return worth(data, sums[0], sums[1], sums[2], sums[3])


def _price(data: Data, item: int) -> float:
    """A free item counts as very cheap, so that it has a rate."""
    return max(data.price[item], 0.01)


def _mean_price_and_value(data: Data, rate: np.ndarray, order: np.ndarray) -> tuple[float, float]:
    price = value = 0.0
    for item in order:
        price += _price(data, item)
        value += abs(rate[item]) * _price(data, item)
    return price / len(order), max(value / len(order), 1e-30)


def _squash(value: float) -> float:
    """Keep small values nearly as they are, and bring all within ±4."""
    return 4 * value / (2 + abs(value))
