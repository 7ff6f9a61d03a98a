"""Audits and sweeps."""

import copy
import json
import pickle
import re
import sys
import warnings
from decimal import Decimal
from pathlib import Path

import fapkc_keygen as fk
import pytest

# tests/cli/audit.rs runs the same table.
CASES = json.loads((Path(__file__).parents[2] / "tests/data/audit-cases.json").read_text("utf-8"))


@pytest.mark.parametrize("case", CASES)
def test_the_cases_shared_with_the_command_agree(case):
    if "error" in case:
        with pytest.raises(ValueError, match=re.escape(case["error"])):
            fk.sweep(**case["args"])
        return
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        records = fk.sweep(**case["args"])
    for name, column in case["columns"].items():
        assert [record[name] for record in records] == column
    for warning, note in zip(caught, case["notes"], strict=True):
        assert note in str(warning.message)
        assert (warning.category, warning.filename) == (fk.AuditWarning, __file__)


def test_a_seed_file_that_others_can_read_draws_a_warning(tmp_path):
    path = tmp_path / "seed"
    path.write_text("a public seed for the tests")
    path.chmod(0o644)
    with pytest.warns(fk.SecurityWarning, match="holds a seed, but others can read it"):
        key = fk.generate(l=1, m=1, n=9, tau=1, seed_file=path)
    path.chmod(0o600)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert fk.generate(l=1, m=1, n=9, tau=1, seed_file=path) == key


def test_a_table_keeps_exact_counts_and_prints_and_saves_at_any_size():
    limit = getattr(sys, "get_int_max_str_digits", int)()
    small = fk.sweep(l=2, m=5, n=range(1, 8), tau=10, samples=0).to_pandas()
    percent = 100 * small.injective_classes / small.classes
    assert list(percent) == pytest.approx(list(small.injective_percent))

    records = fk.sweep(l=8, m=8, n=[24, 128], tau=16, samples=10)
    table, digits = records.to_pandas(), str(Decimal(2 ** (136 * 136)))
    assert isinstance(records, list) and table["transducers"][1] == 2 ** (136 * 136)
    assert digits in repr(records) and digits in repr(records[1]) and digits in table.to_csv()
    assert digits[:30] in table.to_string() and digits[:30] in table.to_html()
    assert str(table.iloc[1]) and repr(table) and str(table["transducers"].sum())
    assert table.pivot(index="n", columns="tau", values="keys")[16][128] == records[1]["keys"]
    assert pickle.loads(pickle.dumps(table)).equals(table)
    assert pickle.loads(pickle.dumps(records)) == records
    assert getattr(sys, "get_int_max_str_digits", int)() == limit


def test_audits_hash():
    assert len({fk.audit(l=2, m=2, n=n, tau=1, seed="x") for n in (2, 3, 3)}) == 2


def test_the_manuals_way_to_reshape_a_sweep_keeps_its_counts():
    table = fk.sweep(l=8, m=8, h=range(16, 21), k=[0, 1], tau=16).to_pandas()
    wide = table.set_index(["h", "k"])["keys"].unstack()
    assert wide.loc[20, 1] == fk.audit(l=8, m=8, h=20, k=1, tau=16).keys > 2**1024
    assert str(wide) and str(wide.loc[20, 1]) in wide.to_csv()


def test_the_seed_that_an_estimate_drew_repeats_it():
    space = {"l": 3, "m": 3, "n": 4, "tau": 1, "samples": 5000}
    [record] = fk.sweep(**space)
    assert fk.estimate(**space, seed=record["estimate_seed"]).percent == record["estimate_percent"]
    drawn = [fk.audit(**space).estimate, fk.estimate(**space)]
    for first in drawn:
        again = fk.audit(**space, seed=first.seed).estimate
        assert again == first and again.seed is None
    assert drawn[0].seed != drawn[1].seed


def test_a_memory_takes_any_delay():
    audit = fk.audit(l=2, m=2, h=1, k=1, tau=9)
    assert (audit.keys_by_delay, audit.keys_by_total_delay) == ([1260, 1104, 288], None)
    assert audit.memory_forms_percent == 100 * audit.memory_forms / 2**12
    assert fk.audit(l=2, m=2, n=1, tau=1, samples=0).memory_forms_percent is None
    assert fk.generate(l=8, m=8, h=2, k=0, tau=16, min_delay=16).delay == 16


@pytest.mark.parametrize("release", ["1.1", "1.2"])
def test_a_releases_pickled_audits_still_print_and_compare(root, release):
    audits = pickle.loads((root / f"tests/data/audits-{release}.pickle").read_bytes())
    today = [fk.audit(l=2, m=2, n=3, tau=1, seed="x"), fk.audit(l=2, m=2, h=2, k=1, tau=1)]
    assert audits[0] == today[0] and repr(audits[0]) == repr(today[0])
    assert audits[1] == audits[1] and f"keys={today[1].keys}," in repr(audits[1])
    assert len({*audits, *copy.deepcopy(audits)}) == 2


def test_bounds_are_given_only_when_they_are_asked_for():
    design = {"l": 8, "m": 8, "h": 16, "k": 0, "tau": 40}
    with pytest.raises(ValueError, match="about a minute.*bounds=True"):
        fk.audit(**design)
    audit = fk.audit(**design, bounds=True)
    assert (audit.keys, audit.memory_forms, audit.keys_by_delay) == (None, None, None)
    assert 0 < audit.keys_at_most - audit.keys_at_least < audit.keys_at_least >> 122
    assert pickle.loads(pickle.dumps(audit)) == audit and "keys_at_most=2**" in repr(audit)

    assert fk.audit(l=1, m=2, n=3, tau=1).keys_at_least is None
    assert "keys_at_least" not in fk.sweep(l=1, m=2, n=3, tau=1)[0]
    table = fk.sweep(**design | {"tau": [16, 40]}, bounds=True).to_pandas()
    assert table["keys_at_least"].tolist() == [table["keys"][0], audit.keys_at_least]


def test_a_range_of_q_a_search_among_values_and_an_exact_delay():
    fields = fk.sweep(q=range(2, 10), l=1, m=1, n=1, tau=1, samples=0)
    assert [record["q"] for record in fields] == [2, 3, 4, 5, 7, 8, 9]
    assert fk.audit(l=8, m=8, h=range(11), k=0, delay=10, bits=256).h == 4
    with pytest.raises(ValueError, match="one key space"):
        fk.audit(l=1, m=1, n=1, tau=1, q=[2, 3])
    shape = {"l": 2, "m": 2, "n": 5, "seed": "a public seed for the tests"}
    assert fk.generate(**shape, delay=3) == fk.generate(**shape, tau=3, min_delay=3)
    with pytest.raises(ValueError, match="exact delay"):
        fk.generate(**shape, delay=3, tau=3)
