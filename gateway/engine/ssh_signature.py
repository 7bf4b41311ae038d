"""Ed25519 signatures in OpenSSH's format for files, which `ssh-keygen -Y verify` can check.

Such a signature names its purpose, and can never pass for one of an SSH login. So a host key may
make it.
"""

from base64 import b64decode, b64encode
from hashlib import sha256, sha512
from textwrap import wrap

from cryptography.exceptions import InvalidSignature
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey, Ed25519PublicKey

BEGIN, END = "-----BEGIN SSH SIGNATURE-----", "-----END SSH SIGNATURE-----"
_MAGIC = b"SSHSIG"
_VERSION = (1).to_bytes(4)
_ALGORITHM = b"ssh-ed25519"
_KEY_BYTES, _SIGNATURE_BYTES = 32, 64


def sign(key: Ed25519PrivateKey, purpose: str, message: bytes) -> str:
    signature = key.sign(_signed_data(purpose, message))
    packed = _packed(key.public_key().public_bytes_raw(), purpose, signature)
    return "\n".join([BEGIN, *wrap(b64encode(packed).decode(), 70), END, ""])


def signer(armoured: str, purpose: str, message: bytes) -> Ed25519PublicKey | None:
    """The key that has signed this message, or None if the signature does not hold."""
    try:
        packed = b64decode(armoured.strip().removeprefix(BEGIN).removesuffix(END))
        # With Ed25519 every field has a fixed length, and so a fixed place.
        start = len(_MAGIC + _VERSION + _strings(_strings(_ALGORITHM, b"")))
        raw_key, signature = packed[start : start + _KEY_BYTES], packed[-_SIGNATURE_BYTES:]
        key = Ed25519PublicKey.from_public_bytes(raw_key)
        key.verify(signature, _signed_data(purpose, message))
    except (ValueError, InvalidSignature):
        return None
    return key if packed == _packed(raw_key, purpose, signature) else None


def fingerprint(key: Ed25519PublicKey) -> str:
    """As `ssh-keygen -l` and SFTP clients show it."""
    digest = sha256(_strings(_ALGORITHM, key.public_bytes_raw())).digest()
    return f"SHA256:{b64encode(digest).decode().rstrip('=')}"


def in_one_line(key: Ed25519PublicKey) -> str:
    """As a `.pub` file has it."""
    encoded = b64encode(_strings(_ALGORITHM, key.public_bytes_raw()))
    return f"{_ALGORITHM.decode()} {encoded.decode()}"


def _strings(*values: bytes) -> bytes:
    return b"".join(len(value).to_bytes(4) + value for value in values)


def _signed_data(purpose: str, message: bytes) -> bytes:
    return _MAGIC + _strings(purpose.encode(), b"", b"sha512", sha512(message).digest())


def _packed(raw_key: bytes, purpose: str, signature: bytes) -> bytes:
    key, signed = _strings(_ALGORITHM, raw_key), _strings(_ALGORITHM, signature)
    return _MAGIC + _VERSION + _strings(key, purpose.encode(), b"", b"sha512", signed)
