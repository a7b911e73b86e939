import pytest

from tests.visualizer.driver import User


@pytest.fixture
def sit_down():
    users = []
    yield lambda *arguments: users.append(User(*arguments)) or users[-1]
    for user in users:
        user.display.close()
