"""Values from Python itself and from NumPy, which every supported version must read alike."""

import array
import ctypes
import mmap
from decimal import Decimal

import fapkc_keygen as fk
import numpy as np
import pytest


def test_any_buffer_of_bytes_is_data(key):
    mapped = mmap.mmap(-1, 5)
    mapped.write(b"hello")
    for data in (mapped, array.array("B", b"hello"), ctypes.create_string_buffer(b"hello", 5)):
        assert key.run(data) == key.run(b"hello")
    assert np.array_equal(key.run(array.array("i", [1] * 8)), key.run([[1] * 8]))
    assert fk.loads(bytearray(key.to_json(), "ascii")) == key


@pytest.mark.parametrize("rows", [[[0, 1], [1]], [np.zeros(2), np.zeros(1)], [[0, 1], 1]])
def test_ragged_rows_are_named(rows):
    with pytest.raises(ValueError, match="ragged"):
        fk.Lft([], [], [], rows)


class Convertible:
    def __index__(self):
        return 1

    def __eq__(self, other):
        return True


@pytest.mark.parametrize("value", [Convertible(), object(), {1: 1}, np.timedelta64(1), 1j])
def test_what_is_no_number_is_refused_by_its_type(value):
    for call in (
        lambda: fk.Lft([], [], [], [[value]]),
        lambda: fk.audit(l=1, m=1, n=1, tau=1, q=value),
    ):
        with pytest.raises(ValueError, match=type(value).__name__):
            call()


def test_whole_numbers_of_any_kind_load():
    entries = [Decimal("2.0"), np.float32(2), np.longdouble(2), np.array(2), True, np.True_]
    assert fk.Lft([], [], [], [entries], q=3).D.tolist() == [[2, 2, 2, 2, 1, 1]]
