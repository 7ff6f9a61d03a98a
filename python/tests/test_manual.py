"""The manual's Python snippets, and the examples."""

import csv
import doctest
import importlib.metadata
import re
import subprocess
import sys

import fapkc_keygen as fk
import pytest

PAGES = ["formats", "integration", "parameters", "transfer"]


@pytest.mark.parametrize("page", ["README.md", *(f"docs/{name}.md" for name in PAGES)])
def test_a_pages_snippets_run_in_order(root, page, key, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    if page == "docs/formats.md":
        key.save("key.json")
    snippets = re.findall(r"```python\n(.*?)```", (root / page).read_text(), re.DOTALL)
    assert snippets
    exec("\n".join(snippets), {})


def test_the_packages_help_is_true():
    results = doctest.testmod(fk)
    assert results.attempted > 0 and results.failed == 0


@pytest.mark.parametrize("name", fk.__all__)
def test_each_public_name_has_an_example_that_runs(name):
    test = doctest.DocTestParser().get_doctest(getattr(fk, name).__doc__, {}, name, None, 0)
    results = doctest.DocTestRunner().run(test)
    assert results.attempted > 1 and results.failed == 0


def test_the_example_redraws_the_papers_table(root):
    command = [sys.executable, root / "examples/paper_table.py"]
    rows = subprocess.run(command, check=True, capture_output=True, text=True).stdout.splitlines()
    table = {int(row.split()[0]): row.split()[1:] for row in rows[-10:]}
    with open(root / "tests/data/published-percentages.csv") as file:
        published = [cell for cell in csv.DictReader(file) if cell["l"] == "8"]
    assert len(published) == 110
    # The paper's figures are sampled. The furthest is 1.1 points off, and both are rounded.
    for cell in published:
        assert float(table[int(cell["n"])][int(cell["tau"])]) == pytest.approx(
            float(cell["percent"]), abs=1.11
        )


@pytest.mark.parametrize(
    ("call", "lines"),
    [
        ("sbox", ["With the key:        An S-box", "With no private key: An S-box"]),
        ("eliminate --h 2", ["The library's attack fails", "no private key: A trapdoor"]),
        ("sign", ["The owner's signature verifies", "forged with the public key alone"]),
        ("check_generator", ["redraw_all passes", "redraw_d FAILS"]),
    ],
)
def test_an_example_shows_what_it_claims(root, call, lines):
    name, *arguments = call.split()
    command = [sys.executable, root / f"examples/{name}.py", *arguments]
    shown = subprocess.run(command, check=True, capture_output=True, text=True, timeout=300).stdout
    assert all(line in shown for line in lines)


def test_the_package_has_the_crates_version(root):
    assert fk.__version__ == importlib.metadata.version("fapkc-keygen")
    assert f'\nversion = "{fk.__version__}"\n' in (root / "Cargo.toml").read_text()
