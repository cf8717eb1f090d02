import pytest


@pytest.fixture(scope="session")
def postgres():
    from support.postgres import Postgres

    with Postgres(fsync="off") as server:
        yield server


@pytest.fixture(params=["sqlite", "postgresql"])
def database(request, tmp_path):
    """The URL of an empty database of each kind."""
    if request.param == "sqlite":
        return f"sqlite:///{tmp_path / 'windpump.sqlite'}"
    return request.getfixturevalue("postgres").new_database()
