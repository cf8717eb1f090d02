"""MQTT: the embedded broker and the host's client."""
