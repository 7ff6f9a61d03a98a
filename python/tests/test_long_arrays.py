"""A long array goes through a stream in pieces, and comes back as one array of the caller's own."""

import fapkc_keygen as fk
import numpy as np
import pytest


@pytest.mark.parametrize("q", [2, 3, 256])
@pytest.mark.parametrize("symbols", [0, 1, 255, 256, 300_000])
def test_a_run_is_a_convolution_and_is_inverted(q, symbols):
    # y_t = (x_(t−1)[1], x_(t−1)[0]) needs no arithmetic, so it is the same in every field.
    swap = fk.MemoryForm([np.zeros((2, 2), int), [[0, 1], [1, 0]]], [], q=q).to_lft()
    wide = np.random.default_rng(5).integers(q, size=(symbols, 4), dtype=np.uint8)
    x = wide[:, ::2]
    y = swap.run(x)
    assert y.shape == (symbols, 2) and np.array_equal(y[1:], x[:-1, ::-1]) and not y[:1].any()
    back = swap.invert(y)
    assert np.array_equal(back, x[:-1])
    assert all(it.flags.owndata and it.flags.writeable for it in (y, back))
