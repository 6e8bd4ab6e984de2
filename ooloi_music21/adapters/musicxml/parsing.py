"""Parse XML, allowing for the wrong encoding labels and stray bytes that real files have."""

import codecs
import re
from functools import cache

from lxml import etree

from ...errors import OoloiError, warn
from ...files import not_music
from ...text import decoded

Element = etree._Element

# Any label but Unicode's. A Western one proves nothing: an editor that saves as UTF-8 leaves it,
# and Windows programs call their own encoding Latin-1.
_LABEL = re.compile(
    rb"[\s\0]*<\?xml[^>]*?encoding\s*=\s*[\"'](?!utf)"
    rb"(?:(?:iso.?8859.1|latin.?1|\w*.?1252|(?:us-)?ascii)\b|(?P<other>[\w.-]+))",
    re.IGNORECASE,
)
_PADDING = b" \t\r\n\0\x1a"  # editors and transfers leave these around a file
_NAMED_ENTITY = re.compile(rb"&(?!(?:amp|lt|gt|quot|apos);)([A-Za-z]\w{1,30};)")
_LITERAL = re.compile(rb"(<!--.*?(?:-->|\Z)|<!\[CDATA\[.*?(?:\]\]>|\Z))", re.DOTALL)


def parse_xml(data: bytes, name: str, compact: bool = False) -> Element:
    """Parse without reading any DTD, external entity or network address."""
    data = _trimmed(_as_utf8(data, name))
    if not data.startswith(b"<"):
        raise not_music(name, data)
    if b"&" in data and _NAMED_ENTITY.search(data):
        data = _replace_named_entities(data)
    try:
        return _parse(data, name, compact)
    except OoloiError:
        # Piece by piece, since a program may paste one Windows text into a file of UTF-8.
        as_utf8 = cache(lambda letters: decoded(letters).encode())
        repaired = re.sub(rb"[\x80-\xff]+", lambda letters: as_utf8(letters[0]), data)
        if repaired == data:
            raise
    root = _parse(repaired, name, compact)
    warn(f"{name}: its text is not the UTF-8 that it claims, so it was read as Windows-1252.")
    return root


def _parse(data: bytes, name: str, compact: bool) -> Element:
    parser = etree.XMLParser(
        encoding="utf-8",
        resolve_entities=False,
        no_network=True,
        load_dtd=False,
        strip_cdata=False,
        remove_blank_text=compact,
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


def _replace_named_entities(data: bytes) -> bytes:
    """Turn entities such as ``&eacute;`` into character references, unless the file defines them.

    MusicXML's DTD defines the ISO Latin 1 and 2 sets. HTML has all of those, under the same names.
    """
    from html.entities import html5

    own = set(re.findall(rb"<!ENTITY\s+(\w+)", data))

    def replace(entity: re.Match[bytes]) -> bytes:
        text = None if entity[1][:-1] in own else html5.get(entity[1].decode())
        return entity[0] if text is None else b"".join(b"&#%d;" % ord(each) for each in text)

    pieces = _LITERAL.split(data)
    pieces[::2] = [_NAMED_ENTITY.sub(replace, piece) for piece in pieces[::2]]
    return b"".join(pieces)


def _as_utf8(data: bytes, name: str) -> bytes:
    """Convert UTF-16, UTF-32 or a labelled encoding, so that padding and entities can be found."""
    if not (label := _LABEL.match(data, 0, 1000)):
        is_wide = 0 < data[:4].count(0) < 4 and not data.startswith(codecs.BOM_UTF8)
        return decoded(data).encode() if is_wide else data
    if not label["other"] or data.isascii():
        return decoded(_trimmed(data)).encode()
    encoding = label["other"].decode()
    try:  # lxml knows fewer labels, and would read the ~ of Shift JIS as an overline
        return data.decode(encoding).encode()
    except (UnicodeError, LookupError) as error:
        raise OoloiError(
            f"{name}: its encoding, {encoding!r}, is unknown or does not fit its text. "
            "Save it as UTF-8."
        ) from error


def _trimmed(data: bytes) -> bytes:
    data = data.lstrip(_PADDING + codecs.BOM_UTF8)
    # Trimming copies the whole score, so do it only where the end would be refused.
    return data.rstrip(_PADDING) if data[-8:].rstrip().endswith((b"\0", b"\x1a")) else data
