"""Tests and the examples in docstrings may write files, so each runs in a folder of its own."""

import os

import pytest
from hypothesis import HealthCheck, settings

# The tests already run side by side, and idle threads of the linear algebra would only compete with them.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, max_examples=20, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def _own_folder(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
