import pytest

from support.command import windpump
from support.site import PASSWORD, Site
from windpump.service import accounts


@pytest.fixture
def account(tmp_path, monkeypatch):
    monkeypatch.setenv("WINDPUMP_PASSWORD", PASSWORD)
    return lambda *arguments: windpump("account", *arguments, "--data", tmp_path)


def test_an_account_is_added_reset_and_removed(account, tmp_path):
    assert account("add", "keeper").status == 0
    assert account("list", "--json").json()["accounts"] == [{"name": "keeper"}]
    url = account("reset", "Keeper", "--json").json()["url"]
    with Site(tmp_path) as site:
        assert accounts.verify(site.store, "keeper", PASSWORD)
        assert "Choose a new password" in site.stranger().read(url[url.index("/join") :])
    account("remove", "keeper")
    assert "There is no account" in account("list").out


def test_a_token_works_until_it_is_revoked(account, tmp_path):
    header = {"Authorization": f"Bearer {account('token', 'graphs').out.strip()}"}
    [listed] = account("list", "--json").json()["tokens"]
    assert (listed["label"], listed["purpose"]) == ("graphs", "read")
    with Site(tmp_path) as site:
        assert site.stranger().get("/metrics", headers=header).status_code == 200
        account("revoke", listed["number"])
        assert site.stranger().get("/metrics", headers=header).status_code == 401


def test_bad_input_is_refused_with_its_cause(account, monkeypatch):
    outcomes = {
        "printable": account("add", "two\nlines"),
        "no language": account("add", "keeper", "--language", "xx"),
        "no account named": account("reset", "nobody"),
        "no token number": account("revoke", 10**30),
    }
    monkeypatch.setenv("WINDPUMP_PASSWORD", "1234567890")
    outcomes["too easy"] = account("add", "keeper")
    monkeypatch.delenv("WINDPUMP_PASSWORD")
    outcomes["WINDPUMP_PASSWORD"] = account("add", "keeper")
    for words, outcome in outcomes.items():
        assert outcome.status == 2 and words in outcome.err
