import numpy as np
import pytest

from hcp.checking.guarded import guard

MATRIX = guard(np.arange(6).reshape(2, 3), writable=False)


def test_an_index_written_with_a_minus_sign_counts_from_the_end():
    back = 2
    assert (MATRIX[-1, -1], MATRIX[0][-back], MATRIX[0, back - 3 :].tolist()) == (5, 1, [2])


@pytest.mark.parametrize(
    "subscript",
    [lambda i: MATRIX[i - 1], lambda i: MATRIX[-1, i - 1], lambda i: MATRIX[1][np.int32(i - 1)]],
)
def test_an_index_that_turns_out_negative_is_refused(subscript):
    subscript(1)
    with pytest.raises(IndexError, match="index -1 is negative"):
        subscript(0)


def test_reductions_give_plain_numbers():
    assert (type(MATRIX.sum()), type(MATRIX[0].min())) == (np.int64, np.int64)
