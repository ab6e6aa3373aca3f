"""Units and labels in a table of assets."""

import pandas as pd
import pytest

from hcp.errors import InputError
from hcp.problems.portfolio import from_python, read, write

PLAIN = "2\n5\n2 4\n0.05 0.07\n0.01 0.04\n0 0\n0 0\n1 5 5 5\n"


@pytest.mark.parametrize(
    "text",
    [
        "budget,5\nprice,mean (%),deviation\n2,5,0.1\n4,7%,0.2\n",
        "budget,5\nprice,return_bps,Volatility %\n2,500,10\n4,700,20\n",
        "budget,5\nprice,mean,variance (%^2)\n2,0.05,100\n4,0.07,400\n",
        "budget,5\nprice,mean,deviation,variance\n2,0.05,0.1,0.01\n4,0.07,0.2,0.04\n",
        "Budget (EUR),5000\nprice (k€),mean,sd\n2,0.05,0.1\n4,0.07,0.2\n",
        "price_thousands,mean,sd,budget ($m)\n2,0.05,0.1,0.005\n4,0.07,0.2,\n",
    ],
)
def test_units_in_headings_are_used(saved, text):
    assert write(read(saved(text))) == PLAIN


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("budget (USD),5\nprice (EUR),mean\n2,1\n", "line 1: .* different currencies"),
        ("budget,5\nprice,mean\n$2,1\n€3,1\n", "line 4: .* different currencies"),
        ("budget,5\nprice,mean (annual),sd (daily)\n2,1,1\n", "line 2: .* different periods"),
        ("budget,5\nprice,mean,sd,variance\n2,1,3,3\n", "line 3: .*'sd' and 'variance' disagree"),
    ],
)
def test_figures_that_do_not_go_together_are_refused(saved, text, cause):
    with pytest.raises(InputError, match=cause):
        read(saved(text))


def test_series_and_weights_are_matched_by_label():
    source = {
        "price": pd.Series({"Wind": 2, "Rail": 4}),
        "mean": pd.Series({"Rail": 0.07, "Wind": 0.05}),
        "sd": {"Rail": 0.2, "Wind": 0.1},
        "weights": {"kurtosis": 5, "skew": 5, "risk": 5, "return": 1},
        "budget": 5,
    }
    instance = from_python(source)
    assert (write(instance), instance.names) == (PLAIN, ("Wind", "Rail"))


def test_a_column_of_weights_is_not_the_objectives():
    frame = pd.DataFrame({"price": [1] * 4, "mean": [1] * 4, "weights": [0.25] * 4})
    instance = from_python(frame, budget="2")
    assert instance.weights == (1, 5, 5, 5)
    assert "columns not used: 'weights'" in instance.notes
