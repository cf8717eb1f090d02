"""A broker's address as a device's settings."""

import base64
import re
import ssl

from windpump.errors import InputError
from windpump.inputs.text import read_text
from windpump.link.client import BrokerAddress

_MOST_PEM_BYTES = 65536
_CERTIFICATE = re.compile("-----BEGIN CERTIFICATE-----.*?-----END CERTIFICATE-----", re.DOTALL)


def broker_settings(address: BrokerAddress) -> dict[str, object]:
    """Every key is given, so that nothing is left over from the broker before."""
    return {
        "broker_host": address.host,
        "broker_port": address.port,
        "broker_user": address.user,
        "broker_password": address.password if address.user else "",
        "ca_certificate": _certificate(address.ca_file) if address.tls else "",
    }


def _certificate(path: str | None) -> str:
    if path is None:
        raise InputError(
            "A device has no list of authorities, so mqtts:// needs the broker's CA certificate. "
            "End the address with ?ca=FILE."
        )
    found = _CERTIFICATE.findall(read_text(path, _MOST_PEM_BYTES))
    try:
        [pem] = found
        der = ssl.PEM_cert_to_DER_cert(pem)
        ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT).load_verify_locations(cadata=der)
    except (ValueError, ssl.SSLError):
        raise InputError(
            f"{path}: this is not one certificate. Give the broker's CA alone, as a PEM file."
        ) from None
    return base64.b64encode(der).decode()
