"""Reading a plant from text."""

import pytest

from layouts.plants import read_plant


@pytest.fixture(scope="session")
def read(tmp_path_factory):
    path = tmp_path_factory.mktemp("plants") / "plant.txt"

    def save_and_read(text, encoding="utf-8"):
        path.write_bytes(text.encode(encoding))
        return read_plant(path)

    return save_and_read
