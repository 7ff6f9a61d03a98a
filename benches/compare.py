#!/usr/bin/env python3
"""Runs the peers and fapkc-keygen side by side, and prints their ratios as Markdown.

It needs a C compiler, M4RI, FLINT, age and GNU time (on Debian: libm4ri-dev libflint-dev age time).
It builds the Python package, and installs it in an environment of its own. With --against COMMIT
it compares the library with that commit instead, which needs only git and tar.
"""

import argparse
import json
import os
import re
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
FROM_PYTHON = ROOT / "benches" / "from_python.py"
PEERS = ROOT / "benches" / "peers"
MAIN = ["--l", "8", "--m", "8", "--n", "16", "--tau", "10"]
PAIRED = ["--l", "8", "--m", "8", "--h", "16", "--k", "0", "--tau", "16", "--exponents", "even"]
# The benchmarks that --against compares. Every release since pairs has them under these names.
WATCHED = [
    *(f"sample::{case}-10" for case in ("2-8-8-16", "2-8-8-64", "2-8-8-256", "3-8-8-16")),
    *(f"{work}::2-8-8-16-10" for work in ("key", "min_delay_key", "run", "invert")),
    *("key::3-8-8-16-10", "min_delay_key::3-8-8-1024-30", "encrypt", "decrypt::pair"),
]
READ_KEYS = 50_000
STREAM_BYTES = 200_000_000
LAYOUTS = {
    "ours": ("as we write it", partial(json.dumps, separators=(",", ":"))),
    "spaced": ("as `json.dumps` does", partial(json.dumps)),
    "indented": ("as `jq` does", partial(json.dumps, indent=2)),
    "sorted": ("with its members sorted", partial(json.dumps, sort_keys=True)),
}
PREFIXES = {"": 1.0, "K": 1e3, "M": 1e6, "G": 1e9}

Word = str | int | Path
# Gives the seconds that one item of work takes.
Timer = Callable[[], float]


@dataclass
class Comparison:
    work: str
    ours: Timer
    peer_name: str
    peer: Timer


def output_of(*command: Word) -> str:
    words = [str(word) for word in command]
    return subprocess.run(words, check=True, stdout=subprocess.PIPE, text=True, cwd=ROOT).stdout


def build(kind: str, *arguments: str) -> Path:
    """The executable of this kind that a cargo command builds."""
    lines = output_of("cargo", *arguments, "--quiet", "--message-format=json").splitlines()
    built = (message for message in map(json.loads, lines) if message.get("executable"))
    return Path(next(item["executable"] for item in built if kind in item["target"]["kind"]))


def time_command(items: int, *command: Word, repeats: int = 1) -> float:
    start = time.perf_counter()
    for _ in range(repeats):
        words = [str(word) for word in command]
        subprocess.run(words, check=True, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    return (time.perf_counter() - start) / items / repeats


def time_peer(*command: Word) -> float:
    return float(output_of(*command).split()[-1]) / 1e6


def time_bench(bench: Path, name: str) -> float:
    """The inverse of the median rate, which is the third that the benchmark prints."""
    command = [str(bench), "--bench", "--exact", f"library::{name}", "--max-time", "0.3"]
    table = subprocess.run(command, check=True, capture_output=True, text=True).stdout
    rate, prefix = re.findall(r"([\d.]+) ([KMG]?)(?:item|B)/s", table)[2]
    return 1 / (float(rate) * PREFIXES[prefix])


def peak_mib(folder: Path, *command: Word) -> float:
    output_of("time", "-f", "%M", "-o", folder / "peak", *command, "-o", "/dev/null")
    return int((folder / "peak").read_text()) / 1024


def readable(seconds: float) -> str:
    for unit, size in [("s", 1), ("ms", 1e-3), ("µs", 1e-6)]:
        if seconds >= size:
            return f"{seconds / size:.3g} {unit}"
    return f"{seconds * 1e9:.3g} ns"


def against(commit: str) -> Iterator[Comparison]:
    """Each side runs its own benchmarks, since the library's interface has grown."""
    name = output_of("git", "rev-parse", "--short=7", commit).strip()
    tree = ROOT / "target" / "commits" / name
    tree.mkdir(parents=True, exist_ok=True)
    output_of("git", "archive", "--output", tree / "tree.tar", name)
    output_of("tar", "-xf", tree / "tree.tar", "-C", tree)
    today, earlier = (
        build("bench", "bench", "--no-run", "--manifest-path", str(root / "Cargo.toml"))
        for root in (ROOT, tree)
    )
    for work in WATCHED:
        ours, theirs = partial(time_bench, today, work), partial(time_bench, earlier, work)
        yield Comparison(f"`{work}`", ours, name, theirs)


def other_fields(bench: Callable[[str], float], folder: Path) -> Iterator[Comparison]:
    peer = folder / "flint"
    source = PEERS / "flint_baseline.c"
    output_of("cc", "-O3", "-march=native", source, "-lflint", "-lgmp", "-o", peer)
    for p, k, samples in [(3, 1, 20_000), (251, 1, 20_000), (3, 2, 4000), (2, 8, 4000)]:
        ours = partial(bench, f"sample::{p**k}-8-8-16-10")
        theirs = partial(time_peer, peer, p, k, 8, 8, 16, 10, samples)
        yield Comparison(f"estimator sample, GF({p**k})", ours, "FLINT", theirs)
    for work, name in [
        ("key with n=1024 and delay 30", "min_delay_key::{}-8-8-1024-30"),
        ("a symbol through `run` with h=128", "run_long_memory::{}"),
    ]:
        for q in (9, 125, 243):
            ours, theirs = partial(bench, name.format(q)), partial(bench, name.format(251))
            yield Comparison(f"{work}, GF({q})", ours, "our GF(251)", theirs)


def comparisons(tool: Path, folder: Path, sage: Path | None) -> Iterator[Comparison]:
    bench = partial(time_bench, build("bench", "bench", "--no-run"))
    peer = folder / "m4ri"
    output_of("cc", "-O3", "-march=native", PEERS / "m4ri_baseline.c", "-lm4ri", "-lm", "-o", peer)

    for width, n, samples in [(8, 16, 30_000), (5, 10, 60_000), (8, 64, 4000), (8, 256, 400)]:
        ours = partial(bench, f"sample::2-{width}-{width}-{n}-10")
        theirs = partial(time_peer, peer, width, width, n, 10, samples)
        yield Comparison(f"estimator sample, l=m={width}, n={n}", ours, "M4RI", theirs)
    if sage:
        theirs = partial(time_peer, sage, PEERS / "sage_baseline.py", 8, 8, 16, 10)
        ours = partial(bench, "sample::2-8-8-16-10")
        yield Comparison("estimator sample, l=m=8, n=16", ours, "Sage", theirs)
    yield from other_fields(bench, folder)
    audit = partial(time_command, 5_000_000, tool, "audit", *MAIN, "--samples", 5_000_000)
    one, two = (partial(audit, "--threads", threads) for threads in (1, 2))
    yield Comparison("estimator sample, two threads", two, "one thread", one)

    m4ri = partial(time_peer, peer, 8, 8, 16, 10, 30_000)
    ours = partial(bench, "key::2-8-8-16-10")
    yield Comparison("key and fingerprint, library", ours, "M4RI sample", m4ri)
    batch = partial(time_command, 200_000, tool, *MAIN, "--count", 200_000, "--quiet", "--threads")
    one, two, delayed = partial(batch, 1), partial(batch, 2), partial(batch, 1, "--min-delay", 10)
    yield Comparison("key through `--count`", one, "M4RI sample", m4ri)
    yield Comparison("the same with `--min-delay 10`", delayed, "M4RI sample", m4ri)
    yield Comparison("key through `--count`, two threads", two, "one thread", one)
    for layout, (name, _) in LAYOUTS.items():
        keys = folder / f"keys-{layout}"
        ours = partial(time_command, READ_KEYS, tool, "inspect", keys, "--format", "json")
        theirs = partial(time_peer, sys.executable, FROM_PYTHON, "loads", keys)
        yield Comparison(f"key through `inspect`, {name}", ours, "`json.loads`", theirs)

    chacha = partial(bench, "chacha20_fill")
    for work, *command in streams(folder, STREAM_BYTES):
        ours = partial(time_command, STREAM_BYTES, tool, *command)
        yield Comparison(f"a byte through `{work}`", ours, "ChaCha20", chacha)

    ours = partial(time_command, 1, tool, *MAIN, "--quiet", repeats=50)
    theirs = partial(time_command, 1, "age-keygen", repeats=50)
    yield Comparison("the main command, `--quiet`", ours, "`age-keygen`", theirs)

    output_of(sys.executable, "-m", "venv", folder / "env")
    output_of(folder / "env/bin/pip", "install", "--quiet", "--disable-pip-version-check", ROOT)
    python = partial(time_peer, folder / "env/bin/python", FROM_PYTHON)
    theirs = partial(bench, "key::2-8-8-16-10")
    yield Comparison("key from Python", partial(python, "generate"), "the library", theirs)
    theirs = partial(bench, "run_at_once")
    yield Comparison(
        "a byte through `run` in Python", partial(python, "run"), "the library", theirs
    )


def streams(folder: Path, size: int) -> list[tuple[Word, ...]]:
    """Each stream's name, and then its command."""
    key, pair = folder / "key", folder / "pair"
    data, output, ciphertext = (
        folder / f"{name}-{size}" for name in ("data", "output", "ciphertext")
    )
    return [
        ("run", "run", key, data),
        ("invert", "invert", key, output),
        ("pair encrypt", "pair", "encrypt", pair, data),
        ("pair decrypt", "pair", "decrypt", pair, ciphertext),
        ("pair attack", "pair", "attack", pair, ciphertext),
    ]


def write_inputs(tool: Path, folder: Path) -> None:
    output_of(tool, *MAIN, "--min-delay", 10, "--quiet", "-o", folder / "key")
    output_of(tool, *MAIN, "--count", READ_KEYS, "--quiet", "-o", folder / "keys")
    keys = list(map(json.loads, (folder / "keys").read_text().splitlines()))
    for layout, (_, dumps) in LAYOUTS.items():
        (folder / f"keys-{layout}").touch(0o600)
        (folder / f"keys-{layout}").write_text("".join(dumps(key) + "\n" for key in keys))
    output_of(tool, *PAIRED, "--quiet", "-o", folder / "half")
    output_of(tool, "pair", "new", folder / "half", "--quiet", "-o", folder / "pair")
    for size in (STREAM_BYTES // 10, STREAM_BYTES):
        # Random data, since the speed of table lookups depends on how they spread.
        data = folder / f"data-{size}"
        data.write_bytes(os.urandom(size))
        output_of(tool, "run", folder / "key", data, "-o", folder / f"output-{size}")
        output_of(
            tool, "pair", "encrypt", folder / "pair", data, "-o", folder / f"ciphertext-{size}"
        )


def print_ratios(rows: Iterator[Comparison], only: str, rounds: int) -> None:
    print("| work | ours | peer | times as fast |\n|---|---|---|---|")
    for row in rows:
        if re.search(only, row.work):
            print_ratio(row, rounds)


def print_ratio(row: Comparison, rounds: int) -> None:
    # Each round times both sides in turn, so that a slow spell of the machine hits both.
    pairs = [(row.ours(), row.peer()) for _ in range(rounds)]
    ours, peer = (readable(statistics.median(side)) for side in zip(*pairs, strict=True))
    ratio = statistics.median(theirs / mine for mine, theirs in pairs)
    shown = f"{ratio:,.0f}" if ratio >= 100 else f"{ratio:.3g}"
    print(f"| {row.work} | {ours} | {row.peer_name}, {peer} | {shown} |", flush=True)


def print_memory(tool: Path, folder: Path) -> None:
    print("\n| peak memory | small job | ten times the work |\n|---|---|---|")
    peak = partial(peak_mib, folder, tool)
    small, large = (peak(*MAIN, "--quiet", "--count", count) for count in (20_000, 200_000))
    print(f"| `--count 20000` | {small:.1f} MiB | {large:.1f} MiB |")
    jobs = zip(streams(folder, STREAM_BYTES // 10), streams(folder, STREAM_BYTES), strict=True)
    for (work, *short), (_, *long) in jobs:
        print(f"| `{work}`, 20 MB | {peak(*short):.1f} MiB | {peak(*long):.1f} MiB |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sage", type=Path, metavar="PYTHON", help="a Python that has Sage")
    parser.add_argument("--rounds", type=int, default=9, help="timings of each side")
    parser.add_argument("--only", default="", metavar="PATTERN", help="the rows to measure")
    parser.add_argument("--against", metavar="COMMIT", help="compare with it, and with no peer")
    arguments = parser.parse_args()
    if arguments.against:
        return print_ratios(against(arguments.against), arguments.only, arguments.rounds)
    tool = build("bin", "build", "--release")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        write_inputs(tool, folder)
        print_ratios(comparisons(tool, folder, arguments.sage), arguments.only, arguments.rounds)
        print_memory(tool, folder)


if __name__ == "__main__":
    main()
