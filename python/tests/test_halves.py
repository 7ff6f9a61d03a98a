"""Someone's own nonlinear half."""

import itertools
import pickle

import fapkc_keygen as fk
import numpy as np
import pytest


def test_a_leaking_key_is_read_with_a_greater_delay():
    leaking = fk.PublicKey([[[1], [0]], [[0], [1]]], [[[1], [0]]])
    assert (leaking.delay, leaking.attack_delay, leaking.linear_attack) == (0, 1, True)
    with pytest.warns(UserWarning, match="last 1 symbol"):
        assert leaking.attack(leaking.encrypt([1, 1, 0, 1])).tolist() == [[1], [1], [0]]
    with pytest.warns(UserWarning, match="may still be whole"):
        assert leaking.attack(leaking.encrypt(b"hello")) == b"hello"


def test_a_half_composes_with_a_key_and_keeps_its_terms():
    terms = [[[0, 0], [1, 1]], [[0, 0], [0, 1], [2, 0]]]
    half = fk.PublicKey(
        [np.eye(2)], [[[1, 2], [0, 1]]], q=3, terms=np.array(terms[0])[None].tolist() + terms[1:]
    )
    key = fk.generate(l=2, m=3, n=6, tau=2, min_delay=2, q=3)
    public, x = half.then(key), np.random.default_rng(4).integers(3, size=(30, 2))
    assert (public.terms, public.delay) == (terms, 2) and pickle.loads(
        pickle.dumps(public)
    ) == public
    lists = public.input_coefficients, public.product_coefficients, public.output_coefficients
    assert public.entries == sum(
        array.size for array in (*lists, public.past_inputs, public.past_outputs)
    )
    assert fk.PublicKey(*lists, q=3, delay=2, terms=public.terms) == public
    assert np.array_equal(key.invert(public.encrypt(x)), half.encrypt(x))
    assert fk.Pair(key).terms == [[[0, 0], [1, 0]], [[0, 1], [1, 1]]]


@pytest.mark.parametrize(
    ("terms", "cause"),
    [
        ([[[1, 0], [2, 0]]], r"write \[\[0, 0\], \[1, 0\]\]"),
        ([[0, 0], [1, 0]], "list of factors"),
        ([[[0, 0], [-1, 0]]], "negative"),
        (7, "list of terms"),
        ([itertools.repeat([0, 0])], "limits"),
    ],
)
def test_bad_terms_are_refused(terms, cause):
    with pytest.raises(ValueError, match=cause):
        fk.PublicKey([[[1]]], [[[1]]], terms=terms)
