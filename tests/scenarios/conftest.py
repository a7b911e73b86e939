"""Loading a scenario from text, as a user's file would be."""

import pytest

from scenarios.loading import load
from shopweave_base.errors import InputError


@pytest.fixture
def loaded(tmp_path):
    def read(text, **options):
        path = tmp_path / "shop.yaml"
        path.write_bytes(text.encode() if isinstance(text, str) else text)
        return load(path, **options)

    return read


@pytest.fixture
def refusal(loaded, tmp_path):
    """The whole message, with the folder left out."""

    def read(text, **options):
        with pytest.raises(InputError) as caught:
            loaded(text, **options)
        return str(caught.value).replace(str(tmp_path / "x")[:-1], "")

    return read
