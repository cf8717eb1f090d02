"""Debian's Mosquitto, on loopback, with passwords and TLS if asked."""

import getpass
import socket
import subprocess
import time

from support.needs import program


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


class Mosquitto:
    """It has the same methods as EmbeddedBroker. `users` maps names to passwords."""

    def __init__(self, folder, users=None, tls=False):
        self.port, self._process = free_port(), None
        self.url = f"{'mqtts' if tls else 'mqtt'}://127.0.0.1:{self.port}"
        self.ca_file = folder / "certificate.pem"
        lines = [
            f"user {getpass.getuser()}",
            f"listener {self.port} 127.0.0.1",
            f"allow_anonymous {'false' if users else 'true'}",
            "set_tcp_nodelay true",
        ]
        if users:
            passwords = folder / "passwords"
            passwords.write_text("".join(f"{name}:{word}\n" for name, word in users.items()))
            _run(program("mosquitto_passwd"), "-U", passwords)
            lines.append(f"password_file {passwords}")
        if tls:
            key = folder / "key.pem"
            request = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -days 2"
            subject = "-subj /CN=127.0.0.1 -addext subjectAltName=IP:127.0.0.1"
            files = ("-keyout", key, "-out", self.ca_file)
            _run(program("openssl"), *request.split(), *subject.split(), *files)
            lines += [f"certfile {self.ca_file}", f"keyfile {key}"]
        self._settings = folder / "mosquitto.conf"
        self._settings.write_text("\n".join(lines) + "\n")

    def use(self, settings):
        """In place of its own, which must listen on `port` too."""
        self._settings.write_text(f"user {getpass.getuser()}\n{settings}")

    def start(self):
        command = [program("mosquitto"), "-c", self._settings]
        self._process = subprocess.Popen(command, stderr=subprocess.DEVNULL)
        while self._process.poll() is None:
            try:
                socket.create_connection(("127.0.0.1", self.port)).close()
            except OSError:
                time.sleep(0.01)
            else:
                return
        raise RuntimeError(f"Mosquitto would not start with {self._settings}")

    def kill(self):
        if self._process:
            self._process.kill()
            self._process.wait()

    stop = kill

    def __enter__(self):
        self.start()
        return self

    def __exit__(self, *_):
        self.stop()


def _run(*command):
    subprocess.run(command, check=True, capture_output=True)
