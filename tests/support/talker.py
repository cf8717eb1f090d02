"""The device's end of the link, played by paho."""

import queue
import time

from pumpcore.messages import Hello, Welcome, pack, unpack
from pumpcore.signing import DOWN, UP, Signer, topic
from windpump.link.client import BrokerAddress, MqttLink

PATIENCE_S = 60


class Talker:
    def __init__(self, broker_url, pump):
        self.signer, self._answers = Signer(pump.id, pump.key), queue.Queue()
        address = BrokerAddress.parse(broker_url)
        self.link = MqttLink(address, topic(pump.id, DOWN), lambda _, data: self._answers.put(data))

    def __enter__(self):
        self.link.start(PATIENCE_S)
        return self

    def __exit__(self, *_):
        self.link.stop()

    def publish(self, payload):
        self.link.publish(topic(self.signer.pump_id, UP), payload)

    def tell(self, message):
        self.publish(pack(self.signer, message))

    def answer(self, wait_s=PATIENCE_S):
        return unpack(self.signer, DOWN, self._answers.get(timeout=wait_s))

    def ask(self, message):
        self.tell(message)
        return self.answer()

    def insist(self, message):
        """Asks until there is an answer, as a device does."""
        for _ in range(5 * PATIENCE_S):
            self.tell(message)
            try:
                return self.answer(0.2)
            except queue.Empty:
                pass
        raise TimeoutError

    def settle(self):
        """Waits until the host has dealt with all that was sent, and gives the answers to it."""
        self.tell(Hello(b"settled?", 0))
        answers = []
        while not (isinstance(answer := self.answer(), Welcome) and answer.nonce == b"settled?"):
            answers.append(answer)
        return answers


def wait_until(condition):
    deadline = time.monotonic() + PATIENCE_S
    while not (outcome := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.01)
    return outcome
