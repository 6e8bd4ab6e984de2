"""The zip container of an .mxl file."""

import io
import zipfile
import zlib
from collections.abc import Callable
from typing import IO, BinaryIO, NamedTuple

from lxml import etree

from ...errors import OoloiError
from ...files import MAX_BYTES, not_music, too_large
from .parsing import parse_xml

_CONTAINER = "META-INF/container.xml"
_MIMETYPE = b"application/vnd.recordare.musicxml"
_MAX_MEMBERS = 10_000
_MAX_CONTAINER_BYTES = 1_000_000


class Archive(NamedTuple):
    """Where the score was in an .mxl, and the other members, which are written back with it."""

    score: str = "score.musicxml"
    others: tuple[tuple[str, bytes], ...] = ()


def unpack(data: bytes, name: str) -> tuple[bytes, Archive]:
    """Return the score's bytes and the rest of the archive."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            listed = archive.infolist()
            if sum(member.file_size for member in listed) > MAX_BYTES:
                raise too_large(name)
            if len(listed) > _MAX_MEMBERS:
                raise OoloiError(
                    f"{name}: it holds {len(listed):,} files, past the limit of {_MAX_MEMBERS:,}. "
                    "Export the score again."
                )
            members = {
                m.filename: _read(archive, m) for m in listed if not _is_macos_metadata(m.filename)
            }
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError, OSError) as error:
        raise OoloiError(
            f"{name}: this compressed file is cut short, damaged or locked ({error}). "
            "Copy it or export it again."
        ) from error
    score = _score_in_container(members, name)
    if score is None:
        members.pop(_CONTAINER, None)  # it names no score here, so writing makes a new one
        score = _only_score(members, name)
    return members.pop(score), Archive(score, tuple(members.items()))


def _is_macos_metadata(member: str) -> bool:
    return member.startswith("__MACOSX/") or member.rpartition("/")[2].startswith("._")


def _read(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> bytes:
    # Only these two methods can be stopped at the declared size if the header is wrong.
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise zipfile.BadZipFile("MusicXML allows only deflate compression")
    with archive.open(member) as file:
        return file.read(member.file_size + 1)


def _score_in_container(members: dict[str, bytes], name: str) -> str | None:
    try:
        container = parse_xml(members.get(_CONTAINER, b"")[:_MAX_CONTAINER_BYTES], name)
    except OoloiError:
        return None
    first = container.find(".//{*}rootfile")
    path = None if first is None else first.get("full-path")
    if path and path.lower().endswith(".mscx"):
        raise not_music(name, suffix=".mscz")
    return path if path in members else None


def _only_score(members: dict[str, bytes], name: str) -> str:
    scores = [
        member
        for member, data in members.items()
        if any(
            root in data[:65536].replace(b"\0", b"") for root in (b"<score-part", b"<score-time")
        )
    ]
    if len(scores) > 1:
        raise OoloiError(
            f"{name}: it holds several scores ({', '.join(scores[:5])}) and does not say which is "
            "the main one. Unzip it and name the one you want."
        )
    if not scores:
        musescore = any(member.lower().endswith(".mscx") for member in members)
        raise not_music(name, suffix=".mscz" if musescore else None)
    return scores[0]


def pack(write: Callable[[IO[bytes]], object], archive: Archive | None, file: BinaryIO) -> None:
    """Write a score as an .mxl file, with the other members of the archive that it came from."""
    if archive is None:
        archive = Archive(others=(("mimetype", _MIMETYPE),))
    others = dict(archive.others)
    others.setdefault(_CONTAINER, _container(archive.score))
    # Level 3 packs a score nearly as small as the default, in a third of the time.
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=3) as packed:
        if "mimetype" in others:  # the format wants it first, and stored
            packed.writestr(zipfile.ZipInfo("mimetype"), others.pop("mimetype"))
        for member, data in others.items():
            packed.writestr(zipfile.ZipInfo(member), data, zipfile.ZIP_DEFLATED)
        with packed.open(archive.score, "w") as score:
            write(score)


def _container(score: str) -> bytes:
    container = etree.Element("container")
    etree.SubElement(etree.SubElement(container, "rootfiles"), "rootfile", {"full-path": score})
    return etree.tostring(container, encoding="UTF-8", xml_declaration=True, pretty_print=True)
