"""Find the passwords in an address, and show it without them."""

import re
from urllib.parse import unquote

HIDDEN = "***"

_IN_QUERY = re.compile(r"(?is)((?:^|[?&; ])(?:ssl)?password=)(.*?)(?=&\w+=|\Z)")
# Up to the last @, since people leave the @ and / of a password unescaped. A port is no password.
_IN_USER = re.compile(r"(?s)^([\w+:]+://?+[^:/]*:)(?!\d+(?:/[^@?]*)?\?\w+=)(.*)(?=@)")


def shown(address: object) -> str:
    return _IN_USER.sub(rf"\1{HIDDEN}", _IN_QUERY.sub(rf"\1{HIDDEN}", str(address)))


def passwords(address: object) -> list[str]:
    """As they are meant, without their percent signs."""
    in_user = _IN_USER.findall(_IN_QUERY.sub(r"\1", str(address)))
    return [unquote(password) for _, password in (*in_user, *_IN_QUERY.findall(str(address))) if password]
