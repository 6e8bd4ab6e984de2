"""Parse XML, allowing for the wrong encoding labels and stray bytes that real files have."""

import codecs
import re

from lxml import etree

from ...errors import OoloiError, warn
from ...files import not_music

Element = etree._Element

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_DECLARED = re.compile(rb"<\?xml[^>]*?encoding\s*=\s*[\"']([\w.-]+)")
_PADDING = b" \t\r\n\0\x1a"  # editors and transfers leave these around a file


def parse_xml(data: bytes, name: str) -> Element:
    """Parse without reading any DTD, external entity or network address."""
    data = _as_utf8(data, name)
    if not data.startswith(b"<"):
        raise not_music(name, data)
    try:
        return _parse(data, name)
    except OoloiError:
        repaired = _without_windows_bytes(data)
        if repaired is None:
            raise
    root = _parse(repaired, name)
    warn(f"{name}: its text is not the UTF-8 that it claims, so it was read as Windows-1252.")
    return root


def _parse(data: bytes, name: str) -> Element:
    parser = etree.XMLParser(
        encoding="utf-8",
        resolve_entities=False,
        no_network=True,
        load_dtd=False,
        strip_cdata=False,
    )
    try:
        return etree.fromstring(data, parser)
    except etree.XMLSyntaxError as error:
        if error.code == etree.ErrorTypes.ERR_NO_MEMORY:
            raise MemoryError from error
        if re.search("Excessive depth|XML_PARSE_HUGE|amplification|entity.*loop", str(error), re.I):
            raise OoloiError(
                f"{name}, line {error.lineno}: this is past a limit on XML (elements nested 256 "
                "deep, 10 MB in one text, or entities that multiply). Export the score again."
            ) from error
        raise OoloiError(
            f"{name}, line {error.lineno}: the XML is not well-formed, so the file is cut short or "
            f"damaged ({' '.join(error.msg.split())}). Export the score again, or fix that line."
        ) from error


def _as_utf8(data: bytes, name: str) -> bytes:
    encoding = next(
        (encoding for mark, encoding in _BYTE_ORDER_MARKS if data.startswith(mark)), None
    )
    if encoding is None and re.match(rb"[<\s]\0[^\0]\0|\0[<\s]\0", data):
        encoding = "utf-16-le" if data[0] else "utf-16-be"
    if encoding is None:
        marked = data.startswith(codecs.BOM_UTF8)
        data = _trimmed(data)
        encoding = None if marked else _legacy_encoding(data, name)
    if encoding is None:
        return data
    try:
        text = data.decode(encoding, "ooloi-windows" if encoding == "cp1252" else "strict")
        return _trimmed(text.encode())
    except (UnicodeError, LookupError) as error:
        raise OoloiError(
            f"{name}: its text is cut short or is not valid {encoding}. Export the score again."
        ) from error


def _trimmed(data: bytes) -> bytes:
    data = data.lstrip(_PADDING + codecs.BOM_UTF8)
    # Trimming copies the whole score, so do it only where the end would be refused.
    return data.rstrip(_PADDING) if data[-8:].rstrip().endswith((b"\0", b"\x1a")) else data


def _legacy_encoding(data: bytes, name: str) -> str | None:
    """Return the declared encoding, unless the bytes are UTF-8 after all."""
    declared = _DECLARED.match(data, 0, 200)
    if declared is None or declared[1].lower().startswith(b"utf") or data.isascii():
        return None
    try:
        encoding = codecs.lookup(declared[1].decode()).name
    except LookupError as error:
        raise OoloiError(
            f"{name}: its encoding, {declared[1].decode()!r}, is unknown. Save it as UTF-8."
        ) from error
    if encoding not in ("ascii", "iso8859-1", "cp1252"):
        return encoding
    # An editor that saves as UTF-8 leaves the old label; real Latin-1 is never valid UTF-8.
    return None if _is_utf8(data) else "cp1252"


def _is_utf8(data: bytes) -> bool:
    try:
        data.decode()
    except UnicodeDecodeError:
        return False
    return True


def _without_windows_bytes(data: bytes) -> bytes | None:
    return None if _is_utf8(data) else data.decode("utf-8", "ooloi-windows").encode()


def _read_as_windows(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    byte = error.object[error.start : error.start + 1]
    return byte.decode("cp1252", "ignore") or byte.decode("latin-1"), error.start + 1


codecs.register_error("ooloi-windows", _read_as_windows)
