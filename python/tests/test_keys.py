"""Keys, transducers and counts, against the frozen keys, the Sage cases and plain NumPy."""

import json
import pickle
import warnings

import fapkc_keygen as fk
import numpy as np
import pandas as pd
import pytest

SEED = "a public seed for the tests"


def lines(root, name):
    return [json.loads(line) for line in (root / "tests/data" / name).read_text().splitlines()]


def test_seeded_keys_equal_the_frozen_ones(root):
    released = lines(root, "format-1-keys.jsonl")
    designs = lines(root, "design-keys.jsonl")
    asked = [(3, {"min_delay": least}) for least in (0, 10, 3, 1, 2, 0, 4)]
    asked += [
        (2, delays)
        for delays in (
            {"exponents": "even"},
            {},
            {"min_delay": 2},
            {"exponents": np.array([2, 1])},
            {"exponents": "even"},
            {"exponents": (0, 0)},
        )
    ]
    frozen, today = released + designs, []
    for count, delays in asked:
        first = frozen[len(today)]
        names = ["q", "l", "m", "tau"] + (["h", "k"] if "h" in first else ["n"])
        today += fk.generate(
            **{name: first[name] for name in names}, **delays, seed=SEED, count=count
        )
    assert [json.loads(key.to_json()) for key in today] == frozen
    assert [key.A.tolist() for key in today] == [key["A"] for key in frozen]


def test_seeded_pairs_equal_the_frozen_ones(root):
    frozen = fk.load_all(root / "tests/data/pairs.jsonl")
    for pair, public in zip(frozen[::2], frozen[1::2], strict=True):
        again = fk.Pair(
            pair.linear, memory=pair.nonlinear_memory, delay=pair.nonlinear_delay, seed=SEED
        )
        assert (again, again.public_key) == (pair, public)


def test_the_sage_cases_agree(root):
    cases = json.loads((root / "tests/data/sage-cases.json").read_text())
    assert len(cases) == 238
    for case in cases:
        lft = fk.Lft(**case["transducer"])
        names = ["smith_exponents", "delay", "minimal_n", "fingerprint"]
        assert [getattr(lft, name) for name in names] == [case[name] for name in names]
        assert lft.canonical() == fk.Lft(**case["canonical"], q=lft.q)
        assert lft.is_equivalent(lft.canonical())


def test_running_follows_the_equations_and_inverts():
    key = fk.generate(l=2, m=3, h=3, k=1, exponents=[1, 3], q=7)
    rng = np.random.default_rng(1)
    x, start = rng.integers(7, size=(40, 2)), rng.integers(7, size=key.n)
    state, expected = start, []
    for symbol in x:
        expected.append((key.C @ state + key.D @ symbol) % 7)
        state = (key.A @ state + key.B @ symbol) % 7
    y = key.run(x, start)
    assert y.dtype == np.uint8 and np.array_equal(y, expected)
    assert np.array_equal(key.invert(y, start), x[:-3])

    inverse = key.inverse()
    assert np.array_equal(inverse.lft.run(y, inverse.map_state(start))[3:], x[:-3])
    assert np.array_equal(key.then(inverse.lft).run(x)[3:], x[:-3])
    form = key.memory_form()
    assert form.input_coefficients.shape == (4, 3, 2)
    assert (
        fk.MemoryForm(form.input_coefficients, form.output_coefficients, q=7)
        .to_lft()
        .is_equivalent(key)
    )

    runner = key.runner(start, symbols=True)
    runner.push(x[:10])
    assert np.array_equal(runner.copy().push(x[10:]), y[10:])
    assert np.array_equal(key.run(x[10:], runner.state), y[10:])


def test_bytes_come_back_from_a_key_and_from_a_pair(key):
    pair, data = fk.Pair(key, delay=2), np.random.default_rng(2).bytes(700_000)
    for message in (b"", bytearray(b"x"), data):
        assert key.invert(key.run(message)) == message
        with pytest.warns(fk.SecurityWarning, match="protects nothing"):
            ciphertext = pair.public_key.encrypt(message)
        assert pair.decrypt(ciphertext) == pair.public_key.attack(ciphertext) == message
    with pytest.raises(ValueError, match="truncated"):
        pair.decrypt(ciphertext[:5])


def test_a_public_key_can_be_ones_own():
    public = fk.Pair(fk.generate(l=2, m=3, n=4, tau=2, q=9)).public_key
    lists = public.input_coefficients, public.product_coefficients, public.output_coefficients
    past = {"past_inputs": public.past_inputs, "past_outputs": public.past_outputs}
    assert fk.PublicKey(*lists, q=9, delay=public.delay, **past) == public
    assert public.attack(public.encrypt([[8, 0], [3, 7]])).tolist() == [[8, 0], [3, 7]]

    own = fk.PublicKey([[[0]], [[1]]], [[[1]]])
    assert not own.linear_attack
    with pytest.raises(fk.AttackFailed, match="no evidence of security"):
        own.attack(own.encrypt(b"x"))


def test_counts_are_exact_integers():
    audit = fk.audit(l=2, m=2, h=1, k=1, tau=1)
    assert (audit.keys, audit.memory_forms, audit.keys_by_total_delay, audit.n) == (
        2364,
        2784,
        [1260, 1008, 96],
        None,
    )
    audit = fk.audit(l=8, m=8, n=16, tau=10, seed="x")
    assert audit.transducers == 2 ** (24 * 24) and audit.keys == sum(audit.keys_by_delay)
    assert audit.canonical == fk.count_canonical_by_recurrence(l=8, m=8, n=16)
    assert audit.estimate == fk.estimate(l=8, m=8, n=16, tau=10, seed="x", threads=1)
    assert audit.estimate.percent_low <= audit.injective_percent <= audit.estimate.percent_high
    assert fk.audit(l=8, m=8, k=0, tau=16, exponents="even", bits=796).h == 17
    assert "keys=2**" in repr(fk.audit(l=8, m=8, n=1000, tau=1, samples=0))


@pytest.mark.skipif(pd.__version__ < "3", reason="older ones overflow, and need to_pandas")
def test_pandas_takes_a_sweep():
    table = pd.DataFrame(fk.sweep(l=[1, 2], m=2, n=[3, 200], tau=range(2), samples=10))
    assert len(table) == 8 and table["keys"][1] == 3552 and table["estimate_samples"][0] == 10
    assert table["transducers"][7] == 2 ** (202 * 202)


def test_a_full_memory_form_keeps_its_memory_as_a_key():
    form = fk.MemoryForm([[[1, 0], [0, 0]], [[0, 1], [1, 0]]])
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        key = form.to_key(tau=5)
    assert (type(key), key.h, key.k, key.delay, key.tau) == (fk.Key, 1, 0, 2, 5)
    assert key.memory_form() == form and pickle.loads(pickle.dumps(key)) == key
    assert form.to_lft().to_key().h is None
    pair = fk.Pair(key)
    assert len(pair.public_key.output_coefficients) == 0
    assert pair.decrypt(pair.public_key.encrypt(b"hello")) == b"hello"
    with pytest.raises(ValueError, match="raise tau to 2"):
        form.to_key(1)
    with pytest.warns(UserWarning, match="not full"):
        assert fk.MemoryForm([[[1]], [[0]]], [[[0]]]).to_key().h is None


def test_saving_a_secret_where_others_can_read_it_warns(key, tmp_path):
    # An open descriptor keeps its mode, as a file system without permissions does.
    with open(tmp_path / "shared", "w") as file:
        (tmp_path / "shared").chmod(0o644)
        with pytest.warns(fk.SecurityWarning, match="others can read it"):
            key.save(f"/dev/fd/{file.fileno()}")
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            fk.Pair(key).public_key.save(f"/dev/fd/{file.fileno()}")
            key.save(tmp_path / "private")
