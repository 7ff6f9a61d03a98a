from pathlib import Path

import fapkc_keygen as fk
import pytest


@pytest.fixture
def root():
    return Path(__file__).resolve().parents[2]


@pytest.fixture
def key():
    return fk.generate(l=8, m=8, n=16, tau=10, min_delay=10, seed="a public seed for the tests")
