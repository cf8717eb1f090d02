"""The order of calls that each port's Wi-Fi driver needs, and the clock that TLS reads."""

NETWORK = {"wifi_ssid": "farm", "wifi_password": "a secret", "broker_host": "127.0.0.1"}


def test_the_clock_is_set_to_the_same_date_in_both_epochs(board):
    board.provision(**NETWORK)
    assert board.run(1).all("rtc") == [[0, 2028, 2, 29, 1, 12, 34, 56, 0]]


def test_it_joins_and_then_calls_the_broker(board):
    board.provision(**NETWORK)
    run = board.run(4, wifi_is_up=True)
    assert run.all("join") == [[0, "farm", "a secret"]]
    assert run.all("address") == [[2, "127.0.0.1", 1883]]


def test_a_name_goes_to_the_networks_own_name_server(board):
    board.provision(**NETWORK | {"broker_host": "broker.test", "wifi_password": ""})
    run = board.run(4, wifi_is_up=True)
    assert run.all("join") == [[0, "farm", None]]
    assert run.all("address") == [[2, "10.0.0.1", 53]]


def test_it_tries_again_while_the_driver_is_still_trying(board):
    board.provision(**NETWORK)
    run = board.run(130)
    assert run.printed == "windpump: link: no answer while joining Wi-Fi"
    assert len(run.all("join")) == 4
    assert [on for _, on in run.all("radio")] == [True, False, True]  # restarted after three


def test_battery_mode_cuts_the_radios_power_between_tries(board):
    board.provision(**NETWORK, battery_mode=True)
    assert board.run(32).all("radio") == [[0, True], [30, False]]


def test_with_no_network_the_radio_is_never_powered(board):
    assert board.run(20).all("radio") == []


def test_the_button_opens_a_hotspot_after_the_radio_has_been_a_station(board):
    board.provision(**NETWORK)
    run = board.run(40, (31.5, "press", board.pins["button"]))
    assert "hotspot" not in run.printed
    assert run.all("hotspot")[-1] == [32, "windpump-0123", 0]
    assert run.all("address") == [[32, "192.168.4.1", 80]]


def test_the_hotspot_closes_after_ten_minutes(board):
    run = board.run(610, (2.5, "press", board.pins["button"]))
    [opened, closed] = run.all("radio")
    assert opened == [3, True]
    assert 603 <= closed[0] < 604 and not closed[1]


def test_a_spike_on_the_buttons_wire_opens_nothing(board):
    assert board.run(5, (2.5, "spike", board.pins["button"])).all("hotspot") == []
