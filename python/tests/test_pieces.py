"""Compositions, and pairs with inner pieces."""

import json
import pickle

import fapkc_keygen as fk
import numpy as np
import pytest

SEED = "a public seed for the tests"


def late_entry(lag):
    """y[t] = (x[t-lag][0] + x[t][1] * x[t-1][1], x[t][1])."""
    inputs = np.zeros((lag + 1, 2, 2), int)
    inputs[0, 1, 1] = inputs[lag, 0, 0] = 1
    return fk.PublicKey(inputs, [[[1], [0]]], terms=[[[0, 1], [1, 1]]])


def outputs(piece, x):
    return piece.run(x) if isinstance(piece, fk.Lft) else piece.encrypt(x)[: len(x)]


def test_the_owner_decrypts_what_our_attacks_cannot():
    inner, outer = fk.generate(l=8, m=8, h=16, k=0, tau=16, exponents="even", count=2)
    pair = fk.Pair(outer, inner=[inner])
    public = pair.public_key
    ciphertext = public.encrypt(b"hello")
    assert pair.decrypt(ciphertext) == b"hello"
    with pytest.raises(fk.AttackFailed, match="no evidence of security"):
        public.attack(ciphertext, search=True)
    assert (pair.injective, public.injective, pair.delay) == (True, None, 32)
    assert (pair.least_delay, pair.search_delay, pair.collision) == (None, None, None)

    (piece,) = pair.inner
    assert type(piece) is fk.PublicKey and piece.delay == 16
    assert np.array_equal(piece.input_coefficients, inner.memory_form().input_coefficients)
    assert repr(pair) == repr(fk.Pair(outer)) and fk.Pair(outer).inner == []
    assert pickle.loads(pickle.dumps(pair)) == pair == fk.loads(pair.to_json())


def test_a_seed_gives_the_frozen_pairs_from_their_own_pieces(root):
    first, _, third = fk.load_all(root / "tests/data/pairs-3.jsonl")
    for pair in (first, third):
        assert fk.Pair(pair.linear, inner=iter(pair.inner), memory=2, seed=SEED) == pair


def test_a_piece_may_have_any_form():
    key, function = fk.generate(l=2, m=2, n=3, tau=1), fk.TransferFunction([["z", "0"], ["0", "1"]])
    lft = fk.Lft.from_transfer(function)
    forms = [function, lft, lft.to_key(), lft.memory_form()]
    pairs = [fk.Pair(key, inner=(form, late_entry(0)), seed=SEED) for form in forms]
    assert len({pair.fingerprint for pair in pairs}) == 1
    assert json.loads(pairs[0].to_json())["version"] == 3
    assert [piece.delay for piece in pairs[0].inner] == [1, 0]


@pytest.mark.parametrize("q", [2, 3, 4])
def test_then_gives_what_the_pieces_give_in_turn(q):
    key = fk.generate(l=2, m=2, h=2, k=0, delay=2, q=q, seed=SEED)
    half = fk.PublicKey([np.eye(2)], [[[1], [0]]], q=q, terms=[[[0, 1], [1, 1]]])
    other = fk.PublicKey([np.eye(2)], [[[0], [1]]], q=q, terms=[[[0, 0], [2, 0]]])
    x = np.random.default_rng(q).integers(q, size=(40, 2))
    for first, second in [(key, half), (half, other), (half, key)]:
        composed = first.then(second)
        assert type(composed) is fk.PublicKey and composed.delay == first.delay + second.delay
        assert np.array_equal(outputs(composed, x), outputs(second, outputs(first, x)))
    assert half.then(key.memory_form()) == half.then(key)
    assert type(key.then(key)) is fk.Lft


def test_then_warns_of_a_piece_that_nobody_can_invert():
    product = fk.PublicKey([[[0]]], [[[1]]])
    with pytest.warns(UserWarning, match="the second piece is not injective"):
        fk.generate(l=1, m=1, h=1, k=0, tau=1).then(product)


def test_what_cannot_be_a_piece_is_refused_with_the_reason():
    key = fk.generate(l=2, m=2, n=3, tau=1)
    looped = fk.Lft.from_transfer([["1/(1+z)", "0"], ["0", "1"]])
    for call, cause in [
        (lambda: fk.Pair(key, inner=key), "a list of pieces"),
        (lambda: fk.Pair(key, inner={key}), "a list of pieces"),
        (lambda: fk.Pair(key, inner=[fk.Pair(key)]), "this is a Pair"),
        (lambda: fk.Pair(key, inner=[late_entry(0), looped]), "inner piece 2: .* has feedback"),
        (lambda: looped.then(late_entry(0)), "the first piece has feedback"),
        (lambda: late_entry(0).then(5), "this is a int"),
    ]:
        with pytest.raises(ValueError, match=cause):
            call()


def test_a_slow_decoder_is_warned_of():
    key = fk.generate(l=2, m=2, n=3, tau=1)
    with pytest.warns(UserWarning, match="decrypting will be slow.*inner="):
        slow = fk.Pair(key, half=late_entry(12))
    with pytest.warns(UserWarning, match="will be slow"):
        assert slow.decrypt(slow.encrypt(b"hi")) == b"hi"
    delay = fk.TransferFunction([["z^12", "0"], ["0", "1"]])
    quick = fk.Pair(key, inner=[delay], half=late_entry(0))
    assert quick.decrypt(quick.encrypt(b"hi")) == b"hi"
