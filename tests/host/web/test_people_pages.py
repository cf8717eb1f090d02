from support.recipients import SECRET, HttpRecipient
from support.site import PHONE_NUMBER, words_of
from windpump.store import people


def person(site, name):
    with site.store.read() as db:
        return people.by_name(db, name)


def test_a_person_is_added_tested_and_changed_and_their_address_stays_secret(site):
    client, path = site.maintainer(), site.path("South", "/people")
    with HttpRecipient() as phone:
        typed = {"name": "the farmer", "role": "farmer", "address": phone.ntfy, "language": "es"}
        refused = client.submit(path, phone="none", **typed)
        assert "Write a phone number" in words_of(refused) and "the farmer" in refused.text
        client.submit(path, **typed)
        farmer = person(site, "the farmer")
        assert (farmer.timezone, farmer.has_every_pump) == ("Africa/Nairobi", False)

        client.submit(f"{path}/{farmer.number}/test")
        assert "Prueba de windpump" in phone.bodies[0] and "Last sent" in client.read(path)
        phone.status = 401
        client.submit(f"{path}/{farmer.number}/test")
        assert "did not accept the password" in client.read(path)

    pages = (refused, client.get(path), client.get(f"{path}/{farmer.number}"))
    assert SECRET in typed["address"] and not any(SECRET in page.text for page in pages)
    dropped = {f"drop_{farmer.addresses[0].number}": "on"}
    client.submit(f"{path}/{farmer.number}", quiet="22:00-06:00", **dropped)
    assert person(site, "the farmer").addresses == ()
    assert 'value="22:00-06:00"' in client.get(f"{path}/{farmer.number}").text


def test_the_farmer_calls_the_pumps_own_maintainer(site):
    def calls(name, number):
        return f'href="tel:{number}"' in site.stranger().get(site.link(name)).text

    client, own = site.maintainer(), "+447700900456"
    client.submit(site.path("South", "/people"), name="fitter", role="maintainer", phone=own)
    assert calls("South", own) and calls("North", PHONE_NUMBER)

    number = person(site, "fitter").number
    client.submit(site.path("North", f"/people/{number}/join"))
    client.submit(site.path("South", f"/people/{number}/remove"))
    assert calls("North", own) and calls("South", PHONE_NUMBER)
    client.submit(site.path("South", "/people/1/remove"))
    assert "nobody to call" in client.read(site.path("South", "/people"))
