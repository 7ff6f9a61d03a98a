"""Someone's own nonlinear half."""

import itertools
import pickle
import warnings
import weakref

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
    with pytest.warns(UserWarning, match="not injective"):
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


def chi(x):
    return tuple(x[i - 2] ^ (1 - x[i - 1]) & x[i] for i in range(len(x)))


def late(now, before):
    """Its linear terms have delay 1, and it has delay 2."""
    return before[0], before[1] ^ now[0] & before[0]


def test_the_verdict_has_the_names_of_the_json_and_its_collision_replays():
    sound, unsound = (fk.PublicKey.from_function(chi, l=l, memory=0, q=2) for l in (5, 4))
    verdict = sound.injective, sound.least_delay, sound.search_delay, sound.collision
    assert verdict == (True, 0, 0, None)
    assert (unsound.injective, unsound.least_delay, unsound.search_delay) == (False, None, None)
    [first], [second] = unsound.collision["first"], unsound.collision["second"]
    assert first != second and chi(first) == chi(second) and unsound.collision["past"] == []


def test_then_warns_of_all_but_a_sound_half():
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        fk.PublicKey.from_function(chi, l=5).then(fk.generate(l=5, m=5, n=3, tau=3))
    for half, cause in [
        (fk.PublicKey.from_function(chi, l=4), "not injective"),
        (fk.PublicKey.from_function(late, l=2, memory=1), "state the delay 2"),
    ]:
        with pytest.warns(UserWarning, match=cause):
            half.then(fk.generate(l=half.m, m=half.m, n=3, tau=3))


def test_an_own_half_makes_a_whole_pair_that_falls_to_the_search():
    half, key = fk.PublicKey.from_function(late, l=2, memory=1), fk.generate(l=2, m=3, n=5, tau=3)
    pair = fk.Pair(key, half=half, seed="a public seed for the tests")
    assert pickle.loads(pickle.dumps(pair)) == pair == fk.loads(pair.to_json())
    assert (pair.nonlinear_delay, pair.nonlinear_halves, pair.injective) == (2, None, True)
    assert np.array_equal(pair.G, half.product_coefficients)
    assert np.array_equal(pair.F, half.input_coefficients)
    ciphertext = pair.public_key.encrypt(b"hello")
    assert pair.decrypt(ciphertext) == pair.public_key.attack(ciphertext, search=True) == b"hello"
    x = np.random.default_rng(5).integers(2, size=(30, 2))
    assert np.array_equal(pair.decrypt(pair.encrypt(x)), x)
    with pytest.raises(fk.AttackFailed, match="search=True"):
        pair.attack(ciphertext)
    for arguments, cause in [
        ({"half": fk.PublicKey([[[1]]], [[[1]]])}, "not injective"),
        ({"half": half, "delay": 1}, "leave those out"),
        ({"half": key}, "must be a PublicKey"),
    ]:
        with pytest.raises(ValueError, match=cause):
            fk.Pair(key, **arguments)


def test_a_function_may_return_any_vector_and_its_faults_are_named():
    cube = fk.PublicKey.from_function(lambda x: (x[0] ** 3 % 5,), l=1, q=5)
    assert cube.terms == [[[0, 0]] * 3]
    for same in (lambda x: np.array(x) ** 3 % 5, lambda x: x[0] ** 3 % 5):
        assert fk.PublicKey.from_function(same, l=1, q=5) == cube
    for f, l, cause in [
        (lambda x: (1 - x[0],), 1, "subtract"),
        (lambda x: (-x[0],), 1, "negative"),
        (lambda x: (2 * x[0],), 1, "outside"),
        (lambda x: (0,) * (1 + x[0]), 1, "as many"),
        (chi, 21, "limit"),
        ([0, 1], 1, "must be a function"),
    ]:
        with pytest.raises(ValueError, match=cause):
            fk.PublicKey.from_function(f, l=l)
    with pytest.raises(ZeroDivisionError):
        fk.PublicKey.from_function(lambda x: (0 // (1 - x[0]),), l=1)


@pytest.mark.parametrize("q", [2, 4])
def test_from_function_keeps_no_array_that_f_returned(q):
    returned, most_alive = [], 0

    def f(x):
        nonlocal most_alive
        most_alive = max(most_alive, sum(it() is not None for it in returned))
        value = np.array(x)
        returned.append(weakref.ref(value))
        return value

    fk.PublicKey.from_function(f, l=4, q=q)
    assert len(returned) == q**4 and most_alive <= 1


def test_a_wrong_value_of_a_function_is_named_plainly():
    for value, message in [(77, "f(window) is outside"), ([0, 77], "f(window)[1] is outside")]:
        with pytest.raises(ValueError) as refusal:
            fk.PublicKey.from_function(lambda x, value=value: value, l=1)
        assert str(refusal.value).startswith(message) and "77" not in str(refusal.value)
