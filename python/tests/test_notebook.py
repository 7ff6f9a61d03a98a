"""Being a good guest in a long-running interpreter."""

import copy
import inspect
import multiprocessing
import os
import pickle
import signal
import subprocess
import sys
import threading

import fapkc_keygen as fk
import numpy as np
import pytest


def everything(key):
    pair = fk.Pair(key)
    return [key, key.canonical(), key.memory_form(), key.inverse(), pair, pair.public_key]


def work(seed):
    return fk.audit(l=8, m=8, n=16, tau=10, seed=seed), fk.generate(
        l=8, m=8, n=300, tau=1, seed=seed
    )


def test_values_pickle_compare_hash_and_save(key, tmp_path):
    values = everything(key)
    for value in values:
        value.save(tmp_path / "file", force=True)
        for again in (
            pickle.loads(pickle.dumps(value)),
            copy.deepcopy(value),
            fk.load(tmp_path / "file"),
            fk.loads(value.to_json()),
        ):
            assert (type(again), again, hash(again)) == (type(value), value, hash(value))
        assert isinstance(value, fk.PublicKey) or (tmp_path / "file").stat().st_mode & 0o077 == 0
    assert len(set(values * 2)) == len(values)
    fk.save_all(values, tmp_path / "all")
    assert fk.load_all(tmp_path / "all") == values


def test_failed_files_raise_what_python_would(key, tmp_path):
    path = tmp_path / "key"
    key.save(path)
    with pytest.raises(FileExistsError, match="force=True"):
        key.canonical().save(path)
    with pytest.raises(FileNotFoundError):
        fk.load(tmp_path / "missing")
    with pytest.raises(IsADirectoryError):
        key.save(tmp_path, force=True)
    path.chmod(0o644)
    with pytest.warns(fk.SecurityWarning, match="others can read"):
        assert fk.load(path) == key
    with pytest.raises(ValueError, match="line 1.*delay is 9"):
        fk.loads(key.to_json().replace('"delay":10', '"delay":9'))
    with pytest.warns(fk.ReadingWarning, match='"p"'):
        fk.loads('{"p": 3, "A": 0, "B": 1, "C": 1, "D": 0}')


def test_no_repr_depends_on_a_secret():
    keys = fk.generate(l=2, m=2, h=2, k=0, exponents=[2, 2], q=251, count=2)
    first, second = (repr(everything(key)) for key in keys)
    assert first == second


def test_it_works_after_a_fork():
    expected = [work("one"), work("two")]
    with multiprocessing.get_context("fork").Pool(2) as pool:
        assert pool.map_async(work, ["one", "two"]).get(timeout=120) == expected


def endless_run():
    zeros = np.zeros((2000, 2000), np.uint8)
    fk.Lft(zeros + 1, zeros[:, :1] + 1, zeros[:1], [[1]], q=243).run(np.ones(10**6, np.uint8))


@pytest.mark.parametrize(
    "hours_of_work",
    [
        lambda: fk.estimate(l=8, m=8, n=16, tau=10, samples=10**13),
        lambda: fk.audit(l=8, m=8, n=16, tau=10, samples=10**13),
        lambda: fk.count_canonical_by_recurrence(l=128, m=128, n=1024, q=243),
        lambda: fk.generate(l=8, m=8, n=1024, tau=30, min_delay=30, q=243, count=10**5),
        endless_run,
    ],
)
def test_long_work_releases_the_lock_and_stops_at_ctrl_c(hours_of_work):
    # The timer is a Python thread, so it fires only if the lock is free.
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT)).start()
    with pytest.raises(KeyboardInterrupt):
        hours_of_work()
    signal.signal(signal.SIGINT, previous)


def test_a_bad_argument_is_a_value_error(key):
    calls = [
        (fk.generate, {"l": 2, "m": 2, "n": 3, "tau": 1, "q": 2, "min_delay": 0}),
        (fk.generate, {"l": 2, "m": 2, "h": 3, "k": 1, "exponents": [0, 1]}),
        (fk.audit, {"l": 2, "m": 2, "n": 3, "tau": 1, "threads": 1}),
        (fk.sweep, {"l": 2, "m": 2, "k": 1, "bits": 9, "exponents": [0, 1]}),
        (fk.estimate, {"l": 2, "m": 2, "n": 3, "tau": 1, "q": 2}),
        (fk.Pair, {"key": key, "memory": 4, "delay": 0}),
        (fk.Lft, {"A": [[0]], "B": [[1]], "C": [[1]], "D": [[0]], "q": 2}),
        (fk.PublicKey, {"input_coefficients": [[[1]]], "product_coefficients": [], "delay": 0}),
        (key.run, {"data": [[0] * 8], "state": [0] * 16}),
        (key.then, {"other": key}),
    ]
    for function, good in calls:
        function(**good)
        for name in good:
            for bad in (
                -1,
                1.5,
                "x",
                [[1, 2], [3]],
                [-1, 2],
                *([2**70] if name != "tau" else []),
            ):
                with pytest.raises(ValueError):
                    function(**{**good, name: bad})


def test_every_public_name_has_help():
    for name in fk.__all__:
        value = getattr(fk, name)
        members = [
            member
            for member in dir(value)
            if inspect.isclass(value)
            and not issubclass(value, BaseException)
            and not member.startswith("_")
        ]
        assert value.__doc__ and all(inspect.getdoc(getattr(value, member)) for member in members)


def test_the_installed_wheel_is_used_and_imports_neither_sage_nor_galois(root):
    assert "site-packages" in fk.__file__ and str(root) not in fk.__file__
    check = "import sys, fapkc_keygen; sys.exit('sage' in sys.modules or 'galois' in sys.modules)"
    subprocess.run([sys.executable, "-c", check], check=True)
