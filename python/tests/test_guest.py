"""Interrupts, pipes, threads and copies: nothing is lost, leaked or left running."""

import contextlib
import copy
import json
import os
import pickle
import signal
import subprocess
import sys
import threading
import traceback

import fapkc_keygen as fk
import numpy as np
import pytest


@contextlib.contextmanager
def interrupted():
    previous = signal.signal(signal.SIGALRM, signal.default_int_handler)
    signal.setitimer(signal.ITIMER_REAL, 0.2)
    try:
        with pytest.raises(KeyboardInterrupt):
            yield
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, previous)


def slow_stream():
    ones = np.ones((1500, 1500), np.uint8)
    return fk.Lft(ones, ones[:, :1], ones[:1], [[1]], q=243).runner([1] * 1500, symbols=True)


def test_an_interrupted_stream_refuses_further_use():
    stream = slow_stream()
    with interrupted():
        stream.push(np.ones(10**7, np.uint8))
    for use in (lambda: stream.push([1]), stream.finish, stream.copy, lambda: stream.state):
        with pytest.raises(ValueError, match="interrupted"):
            use()


@pytest.mark.skipif(sys.platform != "linux", reason="it counts threads in /proc")
def test_ctrl_c_stops_a_count_with_a_delay_above_h():
    threads = len(os.listdir("/proc/self/task"))
    with interrupted():
        fk.audit(l=8, m=8, h=11, k=1, tau=22)
    assert len(os.listdir("/proc/self/task")) == threads


def test_ctrl_c_stops_a_search():
    # The first entry shows 3 steps late, and the second only after that.
    terms = [[[0, 0], [1, 0]]]
    inputs = np.zeros((4, 2, 2), int)
    inputs[3] = np.eye(2)
    half = fk.PublicKey(inputs, [[[0], [1]]], terms=terms, q=31)
    with interrupted():
        _ = half.injective


def test_a_refused_push_keeps_its_own_cause():
    decoder = fk.Lft([], [], [], [[1], [0]]).decoder(symbols=True)
    with pytest.raises(ValueError, match="outside"):
        decoder.push([[2, 0]])
    assert decoder.push([[1, 0]]).tolist() == [[1]]
    for _ in range(2):
        with pytest.raises(ValueError, match="no input gives symbol 2"):
            decoder.push([[1, 1]])


def test_a_second_thread_is_told_of_the_first():
    stream, errors = slow_stream(), []

    def intrude():
        while not errors:
            try:
                threading.Event().wait(0.05)
                stream.copy()
            except (RuntimeError, ValueError) as error:
                errors.append(str(error))

    thread = threading.Thread(target=intrude)
    thread.start()
    with interrupted():
        stream.push(np.ones(10**7, np.uint8))
    thread.join()
    assert "another thread" in errors[0]


def test_an_interrupted_save_delivers_nothing_later(key, tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    with interrupted():
        key.save(pipe)
    reader = os.open(pipe, os.O_RDONLY | os.O_NONBLOCK)
    threading.Event().wait(0.1)
    assert os.read(reader, 99) == b""
    key.save(pipe)
    assert fk.loads(os.read(reader, 1 << 16)) == key


@pytest.mark.parametrize(
    "read", [fk.load, lambda path: fk.generate(l=1, m=1, n=1, tau=1, seed_file=path)]
)
def test_an_interrupted_read_leaves_the_pipe_alone(key, tmp_path, read):
    os.mkfifo(pipe := tmp_path / "pipe")
    with interrupted():
        read(pipe)
    with pytest.raises(OSError, match="No such device|not configured"):
        os.open(pipe, os.O_WRONLY | os.O_NONBLOCK)
    writer = threading.Timer(0.1, key.save, [pipe])
    writer.start()
    assert fk.load(pipe) == key
    writer.join()


@pytest.mark.skipif(sys.platform != "linux", reason="it counts threads in /proc")
def test_no_thread_outlives_its_call_even_at_ctrl_c():
    rng = np.random.default_rng(3)
    form = {
        "q": 243,
        "delay": 0,
        "output_coefficients": rng.integers(243, size=(2048, 1, 1)).tolist(),
    }
    form["input_coefficients"] = [[[0]]] * 2048 + [[[1]]]
    before = set(os.listdir("/proc/self/task"))
    fk.audit(l=8, m=8, n=16, tau=10, threads=4)
    with interrupted():
        fk.loads(json.dumps(form))
    # The kernel takes a moment to unlist a thread that has been joined.
    threading.Event().wait(0.02)
    assert set(os.listdir("/proc/self/task")) <= before


def test_a_keys_text_in_place_of_a_path_is_never_quoted(key):
    text = key.to_json()
    for path in (text, text.encode("utf-16"), str(json.loads(text))):
        for call in (fk.load, fk.load_all, key.save, lambda path: fk.Pair(key, seed_file=path)):
            with pytest.raises(ValueError, match="use loads") as caught:
                call(path)
            assert isinstance(caught.value, OSError)
            assert "fapkc-lft" not in "".join(traceback.format_exception(caught.value))
    with pytest.raises(ValueError, match="of type Key"):
        fk.load(key)


class Labelled(fk.Lft):
    pass


class Slotted(fk.Lft):
    __slots__ = ("label",)


@pytest.mark.parametrize("kind", [Labelled, Slotted])
def test_a_subclass_keeps_its_attributes(kind):
    lft = kind([[0]], [[1]], [[1]], [[0]])
    lft.label = ["shift"]
    copies = [pickle.loads(pickle.dumps(lft, protocol)) for protocol in range(6)]
    for again in [copy.copy(lft), copy.deepcopy(lft), *copies]:
        assert (type(again), again, again.label) == (kind, lft, ["shift"])


def test_older_pickles_and_an_inverse_with_no_states_load(key):
    older = b"cfapkc_keygen._stored\nunpickle\n(cfapkc_keygen._lft\nKey\n"
    older += pickle.dumps(key.to_json().encode(), 3)[2:-3] + b"tR."
    assert pickle.loads(older) == key
    inverse = fk.Lft([[1]], [[1]], [[0]], [[1]]).inverse()
    assert pickle.loads(pickle.dumps(inverse)) == inverse


def test_a_stream_deep_copies(key):
    runner = key.runner()
    start = runner.push(b"one")
    twin = copy.deepcopy(runner)
    assert start + twin.finish() == start + runner.finish() == key.run(b"one")


def test_a_seed_gives_the_commands_ciphertext():
    seed = "a public seed for the tests"
    key = fk.generate(l=8, m=8, h=9, k=0, tau=9, exponents="even", seed=seed)
    assert (
        fk.Pair(key, seed=seed).encrypt(b"hi\n", seed="lecture").hex()
        == "15d63fda2855a5b1c9939e206b"
    )


HOLD_A_LEASE = """
import fcntl, os, signal, sys
signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGIO])
fcntl.fcntl(os.open(sys.argv[1], os.O_RDWR), fcntl.F_SETLEASE, fcntl.F_WRLCK)
print("held", flush=True)
sys.exit(signal.sigtimedwait([signal.SIGIO], 300) is None)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="leases are Linux's")
def test_a_leased_file_loads_once_its_holder_lets_go(key, tmp_path):
    key.save(path := tmp_path / "key")
    command = [sys.executable, "-c", HOLD_A_LEASE, path]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as holder:
        if holder.stdout.readline() != "held\n":
            pytest.skip("this file system gives no leases")
        assert fk.load(path) == key
    assert holder.returncode == 0
