"""Fixtures for the tests of the front door."""

import pytest


@pytest.fixture
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def no_reports(monkeypatch):
    """Drawing a report costs more than all the rest of a small run."""
    for kind in ("run", "stress", "suggest", "compare"):
        monkeypatch.setattr(f"shopweave.reports.{kind}.write_report", lambda *_: None)
