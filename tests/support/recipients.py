"""Local servers that stand where a webhook, ntfy, an SMS gateway or a mail server would."""

import email
import email.policy
import json
import socket
import threading
from dataclasses import dataclass
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

from aiosmtpd.controller import Controller

SECRET = "s3cretT0ken"
_PATIENCE_S = 60


def unused_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


@dataclass
class Received:
    """`raw` is the request's JSON, or the parsed mail."""

    title: str
    body: str
    raw: object


class _Recipient:
    def __init__(self):
        self.received = []
        self.attempts = 0
        self._changed = threading.Condition()

    @property
    def bodies(self):
        return [message.body for message in self.received]

    def wait_for(self, count=1):
        """The messages, once there are so many."""
        self._wait(lambda: len(self.received) >= count)
        return self.received

    def wait_for_attempts(self, count=1):
        self._wait(lambda: self.attempts >= count)

    def _wait(self, condition):
        with self._changed:
            assert self._changed.wait_for(condition, _PATIENCE_S), f"Only got {self.bodies}"

    def _note(self, message=None):
        with self._changed:
            self.attempts += 1
            self.received += [message] if message else []
            self._changed.notify_all()


class HttpRecipient(_Recipient):
    """Set `status` to refuse messages. Clear `answering` to take them but hold back the answer."""

    def __init__(self):
        super().__init__()
        self.status = 200
        self.answering = threading.Event()
        self.answering.set()
        self._server = ThreadingHTTPServer(("127.0.0.1", 0), _Handler)
        self._server.recipient = self
        self.port = self._server.server_port
        self.webhook = f"json://127.0.0.1:{self.port}/{SECRET}"
        self.ntfy = f"ntfy://127.0.0.1:{self.port}/{SECRET}?mode=private"
        self.sms = f"smseagle://{SECRET}@127.0.0.1:{self.port}/15555550100"

    def __enter__(self):
        threading.Thread(target=self._server.serve_forever, args=(0.02,), daemon=True).start()
        return self

    def __exit__(self, *_):
        self.answering.set()
        self._server.shutdown()
        self._server.server_close()


class _Handler(BaseHTTPRequestHandler):
    def do_POST(self):
        recipient = self.server.recipient
        raw = json.loads(self.rfile.read(int(self.headers["Content-Length"])))
        fields = raw.get("params", raw)
        body = fields.get("message") or fields.get("text")
        status = recipient.status
        recipient._note(Received(fields.get("title", ""), body, raw) if status == 200 else None)
        recipient.answering.wait(_PATIENCE_S)
        answer = b'{"result": {"status": "ok"}}'
        try:
            self.send_response(status)
            self.send_header("Content-Length", str(len(answer)))
            self.end_headers()
            self.wfile.write(answer)
        except ConnectionError:
            pass  # the sender has given up, or been killed

    def log_message(self, *_):
        pass


class MailRecipient(_Recipient):
    """Set `refusal`, such as "550 No such user", to refuse messages."""

    def __init__(self):
        super().__init__()
        self.refusal = None
        port = unused_port()
        self._server = Controller(
            self, "127.0.0.1", port, ready_timeout=_PATIENCE_S, server_hostname="localhost"
        )
        self.mail = (
            f"mailto://127.0.0.1:{port}?smtp=127.0.0.1&mode=insecure"
            "&from=pump@example.org&to=maintainer@example.org"
        )

    def __enter__(self):
        self._server.start()
        return self

    def __exit__(self, *_):
        self._server.stop()

    async def handle_DATA(self, _server, _session, envelope):
        if self.refusal:
            self._note()
            return self.refusal
        mail = email.message_from_bytes(envelope.content, policy=email.policy.default)
        self._note(Received(str(mail["Subject"]), mail.get_body().get_content(), mail))
        return "250 OK"
