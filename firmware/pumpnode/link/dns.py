"""Name look-up, with no I/O. The board's own blocks for longer than the watchdog allows."""

MULTICAST = ("224.0.0.251", 5353)  # answers for `.local` names, to the port that asked
_HEADER_BYTES = 12
_ADDRESS_IN_INTERNET = b"\x00\x01\x00\x01"


def is_address(host: str) -> bool:
    parts = host.split(".")
    return len(parts) == 4 and all(part.isdigit() for part in parts)


def question(host: str, query_id: bytes) -> bytes:
    labels = [label.encode() for label in host.rstrip(".").split(".")]
    name = b"".join([bytes((len(label),)) + label for label in labels]) + b"\0"
    one_recursive_question = b"\x01\x00\x00\x01" + bytes(6)
    return query_id + one_recursive_question + name + _ADDRESS_IN_INTERNET


def address_in(answer: bytes, query_id: bytes) -> str | None:
    """The first IPv4 address, after any aliases."""
    if answer[:2] != query_id:
        return None
    try:
        at = _HEADER_BYTES
        for _ in range(answer[4] << 8 | answer[5]):
            at = _after_name(answer, at) + 4
        for _ in range(answer[6] << 8 | answer[7]):
            at = _after_name(answer, at) + 10
            length = answer[at - 2] << 8 | answer[at - 1]
            if answer[at - 10 : at - 8] == _ADDRESS_IN_INTERNET[:2] and length == 4:
                return ".".join([str(answer[at + index]) for index in range(4)])
            at += length
    except IndexError:
        pass
    return None


def _after_name(answer: bytes, at: int) -> int:
    while answer[at]:
        if answer[at] >= 0xC0:  # a pointer ends the name
            return at + 2
        at += 1 + answer[at]
    return at + 1
