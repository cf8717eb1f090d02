import re

import pytest

from support.site import PASSWORD, Site, words_of
from windpump.service import accounts
from windpump.store.access import Purpose
from windpump.web import links
from windpump.web.attempts import Attempts


def is_in(client):
    return client.get("/").status_code == 200


def join(client, path, **fields):
    token = re.search(r'name="form_token" value="(\w+)"', client.get(path).text)[1]
    return client.post(path, data={"form_token": token, **fields})


def test_the_first_account_comes_from_a_link_that_works_once(empty_site):
    site, client = empty_site, empty_site.stranger()
    assert "There is no account yet" in client.read("/")
    spare, path = (links.maintainer_url("", site.store, site.wall_s) for _ in range(2))

    assert "A password needs 10" in words_of(join(client, path, name="keeper", password="short"))
    assert join(client, path, name="keeper", password=PASSWORD).status_code == 303
    assert "No pumps yet" in client.read("/")
    assert [site.stranger().get(used).status_code for used in (path, spare)] == [404, 404]
    assert links.maintainer_url("http://a/", site.store, site.wall_s) == "http://a/"


def test_the_store_holds_neither_passwords_nor_secrets(site):
    token = site.secret(Purpose.READ)
    with site.store.read() as db:
        dump = "".join(db.connection.iterdump())
    assert "$argon2id$" in dump and PASSWORD not in dump and token not in dump


def test_signing_in_renews_the_cookie_and_signing_out_ends_it(site):
    client = site.stranger()
    wanted = client.get("/alerts?page=2").headers["location"]
    client.get(wanted)
    before = client.cookies["windpump"]
    response = client.submit(wanted, name=" Keeper ", password=PASSWORD)
    assert response.headers["location"] == "/alerts?page=2"
    assert re.search("HttpOnly.*SameSite=lax", response.headers["set-cookie"])
    session = client.cookies["windpump"]
    assert session != before and is_in(client)

    client.submit("/sign-out")
    assert not is_in(site.stranger(headers={"Cookie": f"windpump={session}"}))


@pytest.mark.parametrize("then", ["//elsewhere.test", "https://elsewhere.test", "/\\a", "/\t/a"])
def test_signing_in_never_leads_to_another_site(site, then):
    assert site.maintainer().get("/sign-in", params={"then": then}).headers["location"] == "/"


def test_the_cookie_is_secure_behind_https(tmp_path):
    with Site(tmp_path, public_url="https://testserver") as site:
        assert "Secure" in site.stranger().get("/sign-in").headers["set-cookie"]


def test_guessing_is_stopped_for_a_time_and_only_at_that_address(site):
    client = site.stranger()
    tries = [client.submit("/sign-in", name="keeper", password="a guess") for _ in range(6)]
    assert [response.status_code for response in tries] == [403] * 5 + [429]
    assert "Try again in 15 minutes" in words_of(tries[-1])
    assert client.submit("/sign-in", name="keeper", password=PASSWORD).status_code == 429

    elsewhere = site.stranger(client=("127.0.0.2", 1))
    assert elsewhere.submit("/sign-in", name="keeper", password=PASSWORD).status_code == 303
    site.wall_s += 901
    assert client.submit("/sign-in", name="keeper", password=PASSWORD).status_code == 303


def test_spreading_guesses_over_names_or_addresses_is_stopped_too():
    attempts = Attempts()
    assert sum(not attempts.begin(f"name {n}", "one address", 0) for n in range(99)) == 20
    assert sum(not attempts.begin("one name", f"address {n}", 0) for n in range(99)) == 50


def test_an_entry_link_lets_one_browser_in_and_the_session_goes_by_real_time(site):
    path, client = links.entry_url("", site.store, "guest"), site.stranger()
    assert "North" in client.read(path)
    assert site.stranger().get(path).status_code == 404
    assert client.get(path).headers["location"] == "/"
    assert site.stranger().submit("/sign-in", name="guest", password="").status_code == 403

    site.now_s += 400 * 86400
    assert is_in(client)
    site.wall_s += 31 * 86400
    assert not is_in(client)


def test_a_new_password_needs_the_old_one_and_ends_other_sessions(site):
    client, other = site.maintainer(), site.maintainer()
    assert client.submit("/account/password", old="wrong", new="a fine new one").status_code == 400
    assert is_in(other)
    client.submit("/account/password", old=PASSWORD, new="a fine new one")
    assert is_in(client) and not is_in(other)
    assert accounts.verify(site.store, "keeper", "a fine new one")


def test_a_reset_link_sets_its_own_accounts_password_and_expires(site):
    late, path = (f"/join/{site.secret(Purpose.PASSWORD)}" for _ in range(2))
    site.wall_s += 86401
    assert site.stranger().get(late).status_code == 404
    site.wall_s -= 86401
    join(site.stranger(), path, name="someone else", password="a fine new one")
    assert accounts.verify(site.store, "keeper", "a fine new one")
    assert not accounts.find(site.store, "someone else")


def test_an_invited_maintainer_can_join_and_be_removed(site):
    keeper, helper = site.maintainer(), site.stranger()
    path = re.search(r"/join/[\w-]+", keeper.submit("/account/invitations").text)[0]
    assert "is taken" in words_of(join(helper, path, name="KEEPER", password=PASSWORD))
    join(helper, path, name="fitter", password=PASSWORD)
    token = site.secret(Purpose.READ, "fitter")
    assert is_in(helper)

    assert keeper.submit("/account/others/1/remove").status_code == 400
    keeper.submit("/account/others/2/remove")
    assert is_in(keeper) and not is_in(helper)
    assert helper.get("/metrics", headers={"Authorization": f"Bearer {token}"}).status_code == 401


def test_an_oversized_form_is_refused_with_or_without_a_stated_length(site):
    client, form = site.stranger(), {"Content-Type": "application/x-www-form-urlencoded"}
    for content in (b"a" * 600_000, iter([b"a" * 600_000])):
        assert client.post("/sign-in", content=content, headers=form).status_code == 413
