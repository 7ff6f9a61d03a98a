"""Audits and sweeps."""

import json
import re
import warnings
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
