"""Decoding a text format that does not say its encoding."""

import codecs


def decoded(data: bytes) -> str:
    """Read UTF-8, UTF-16 with its mark, or else Windows-1252, with any line ends."""
    is_wide = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        text = data.decode("utf-16" if is_wide else "utf-8-sig")
    except UnicodeError:
        text = data.decode("cp1252", "replace")
    return text.replace("\r\n", "\n").replace("\r", "\n")
