"""Reading a table from text or bytes."""

import pytest

from scenarios.job_table.reading import read_job_table
from scenarios.job_table.table import TableSection


@pytest.fixture(scope="session")
def read(tmp_path_factory):
    path = tmp_path_factory.mktemp("tables") / "jobs.csv"

    def save_and_read(content, time_unit="", **options):
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_job_table(path, time_unit, TableSection(**options)).jobs

    return save_and_read
