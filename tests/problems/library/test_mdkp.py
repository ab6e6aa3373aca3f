import numpy as np
import pytest
from scipy.optimize import linprog

import hcp
from hcp.problems.mdkp import build, generate
from hcp.problems.mdkp.relaxation import relax

ITEMS_FIRST = "3 2 0\n5 6\n7\n1 2 3 4 0 6\n4 9\n"
DIMENSIONS_FIRST = "2 3\n5 6 7\n4 9\n1 2 3\n4 0 6\n\n999\n"


@pytest.mark.parametrize("text", [ITEMS_FIRST, DIMENSIONS_FIRST])
def test_both_layouts_give_the_same_instance(saved, text):
    result = hcp.solve("mdkp", saved(text, "items.txt"))
    assert (result.status, result.objective, list(result.solution)) == ("optimal", 11, [0, 1])


@pytest.mark.parametrize("heading", ["2\n", ""])
def test_one_of_several_instances_is_read_with_its_decimals(saved, heading):
    path = saved(f"{heading}{ITEMS_FIRST}2 1 8.6\n600.1 0.25\n1 1\n2\n", "items.txt")
    assert hcp.solve("mdkp", path, settings={"instance": 2}).objective == 600.35
    with pytest.raises(hcp.InputError, match="instance=1 to 2"):
        hcp.read("mdkp", path)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("3 2 0 5\n", "line 1: an instance begins with"),
        (ITEMS_FIRST.replace("4 9", "4"), "line 5: the file ends 1 number short"),
        (ITEMS_FIRST.replace("4 9", "4 9 1"), "line 5: the instance is complete"),
        (ITEMS_FIRST.replace("1 2", "1 2.5"), "line 4: a weight must be a whole number"),
    ],
)
def test_a_bad_file_gets_its_line(saved, text, cause):
    with pytest.raises(hcp.InputError, match=cause):
        hcp.read("mdkp", saved(text, "items.txt"))


@pytest.mark.parametrize("dimensions", [1, 5, 30])
def test_the_prices_are_those_of_the_linear_program(dimensions):
    profit, weight, capacity, *_ = build(generate(60, 0, dimensions=dimensions))
    price = relax(profit, weight, capacity).price
    value = price @ capacity + np.maximum(profit - weight @ price, 0).sum()
    assert value == pytest.approx(-linprog(-profit, weight.T, capacity, bounds=(0, 1)).fun)
