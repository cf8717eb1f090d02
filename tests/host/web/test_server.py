import httpx
import pytest

from windpump.errors import InputError
from windpump.web import create_app
from windpump.web.server import WebServer


def test_it_serves_until_stopped_and_a_taken_port_gets_a_message(empty_site):
    with WebServer(empty_site.app) as server, httpx.Client(trust_env=False) as client:
        assert client.get(f"{server.url}/health").json() == {"status": "ok"}
        assert client.head(f"{server.url}/health").status_code == 200
        with pytest.raises(InputError, match=f"Port {server.port} .* is taken.*--port"):
            WebServer(empty_site.app, port=server.port).start()
    with WebServer(empty_site.app, port=server.port) as again:
        assert again.url == server.url


@pytest.mark.parametrize("url", ["pumps.example", "ftp://a", "https://a/pumps", "http://a:x"])
def test_a_public_url_must_name_a_whole_site(empty_site, url):
    with pytest.raises(InputError, match="--public-url"):
        create_app(empty_site.store, lambda: 0.0, url)
