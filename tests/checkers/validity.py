"""Check a score against the MusicXML schema, which is kept in $OOLOI_TEST_DATA/schema."""

import functools
import os
from pathlib import Path

from lxml import etree

NO_SCHEMA = "Scores are not checked against the MusicXML schema: OOLOI_TEST_DATA is not set."
_STARTING_FOLDER = Path.cwd()  # the setting may be a relative path, and tests change folder


@functools.cache
def schema():
    """Return the schema, or None if OOLOI_TEST_DATA is not set."""
    if not (folder := os.environ.get("OOLOI_TEST_DATA")):
        return None
    path = _STARTING_FOLDER / folder / "schema" / "musicxml.xsd"
    # The schema imports two others by URL. Use the copies beside it.
    text = path.read_bytes().replace(b"http://www.musicxml.org/xsd/", b"")
    return etree.XMLSchema(etree.fromstring(text, base_url=str(path)))


def is_valid(root):
    """Return False if the schema rejects the score. Without the schema, every score passes."""
    try:
        return schema() is None or schema().validate(root)
    except etree.XMLSchemaValidateError:  # unexpanded entity references
        return False
