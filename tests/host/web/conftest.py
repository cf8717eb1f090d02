import pytest

from support.site import Site, make_fleet


@pytest.fixture(scope="session")
def fleet(tmp_path_factory):
    folder = tmp_path_factory.mktemp("fleet")
    make_fleet(folder)
    return folder


@pytest.fixture
def site(fleet, tmp_path):
    with Site(tmp_path / "data", fleet) as made:
        yield made


@pytest.fixture
def empty_site(tmp_path):
    with Site(tmp_path / "empty") as made:
        yield made
