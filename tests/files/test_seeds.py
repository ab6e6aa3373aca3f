import pytest

from hcp.errors import InputError
from hcp.files.seeds import parse_seeds


def test_ranges_include_their_ends_and_repeats_are_dropped():
    assert parse_seeds("7, 1-3,2") == [7, 1, 2, 3]


@pytest.mark.parametrize("text", ["", "a", "-1", "5-3", "1-", "1-99999999999"])
def test_bad_lists_are_refused(text):
    with pytest.raises(InputError, match=r"^seeds: "):
        parse_seeds(text)
