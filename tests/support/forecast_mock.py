"""A loopback server that answers as Open-Meteo's forecast API is documented to."""

import json
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer
from urllib.parse import parse_qsl, urlsplit

_UNITS = {"kmh": ("km/h", 3.6), "ms": ("m/s", 1), "mph": ("mp/h", 2.23694), "kn": ("kn", 1.94384)}


class ForecastMock:
    """`wind(time_s)` gives (speed, gust) at 10 m in m/s, or Nones. `answer` overrides the reply."""

    def __init__(self, now_s, wind=lambda time_s: (3.0, 5.0)):
        self.now_s, self.wind, self.answer, self.unit, self.requests = now_s, wind, None, None, []
        mock = self

        class Handler(BaseHTTPRequestHandler):
            def do_GET(self):
                mock.requests.append(dict(parse_qsl(urlsplit(self.path).query)))
                status, body = mock.answer or (200, mock.forecast(mock.requests[-1]))
                self.send_response(status)
                self.send_header("Location", mock.url)
                self.end_headers()
                self.wfile.write(body if isinstance(body, bytes) else json.dumps(body).encode())

            def log_message(self, *_):
                pass

        self._server = HTTPServer(("127.0.0.1", 0), Handler)
        self.url = f"http://127.0.0.1:{self._server.server_port}/v1/forecast"

    def __enter__(self):
        threading.Thread(target=self._server.serve_forever, args=(0.01,), daemon=True).start()
        return self

    def __exit__(self, *_):
        self._server.shutdown()
        self._server.server_close()

    def forecast(self, query):
        unit, factor = _UNITS[self.unit or query.get("wind_speed_unit", "kmh")]
        midnight_s = int(self.now_s) // 86400 * 86400
        hours = range(-24 * int(query.get("past_days", 0)), 24 * int(query.get("forecast_days", 7)))
        times_s = [midnight_s + 3600 * hour for hour in hours]
        columns = {
            name: [None if (v := self.wind(at)[index]) is None else v * factor for at in times_s]
            for index, name in enumerate(("wind_speed_10m", "wind_gusts_10m"))
            if name in query["hourly"].split(",")
        }
        return {
            "latitude": float(query["latitude"]),
            "longitude": float(query["longitude"]),
            "elevation": 1650.0,
            "utc_offset_seconds": 0,
            "timezone": "GMT",
            "hourly_units": {"time": "unixtime", **dict.fromkeys(columns, unit)},
            "hourly": {"time": times_s, **columns},
        }
