"""Reading and writing whole files, with errors that name them."""

import codecs
import io
import os
import re
import secrets
import shutil
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager
from itertools import islice
from pathlib import Path

from . import limits
from .errors import InputError, OutputError

FilePath = str | os.PathLike[str]

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# What Excel saves a CSV file in, where the script is not Latin.
_WINDOWS_CODE_PAGES = ("cp874", "cp932", "cp949", "cp950", "cp1251", "cp1253", "cp1255", "cp1256", "gb18030")
_SAMPLE_LINES = 500


@contextmanager
def naming(source: object) -> Iterator[None]:
    """Puts the name of a file or option in front of any InputError."""
    try:
        yield
    except InputError as error:
        error.args = (f"{source}: {error}",)
        raise


def read_bytes(path: FilePath) -> bytes:
    try:
        with open(path, "rb") as file:
            content = file.read(limits.FILE_BYTES + 1)
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}") from None
    if len(content) > limits.FILE_BYTES:
        raise InputError(f"the file is beyond the limit of {limits.FILE_BYTES:,} bytes")
    return content


def decode(content: bytes) -> str:
    """The text of a file, whichever usual encoding and line ends it has."""
    try:
        text = content.decode(_encoding(content))
    except UnicodeDecodeError:
        text = content.decode("latin-1")
    # Ctrl-Z ends a DOS text file.
    return text.replace("\r\n", "\n").replace("\r", "\n").partition("\x1a")[0]


def _encoding(content: bytes) -> str:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if content.startswith(mark):
            return encoding
    head = content[:200]
    if head.count(0) > len(head) / 3:
        return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        content.decode("utf-8")
    except UnicodeDecodeError:
        return _legacy_encoding(content)
    return "utf-8"


def _legacy_encoding(content: bytes) -> str:
    """Latin text, which is too easily misjudged, has its accents among plain letters. Others have runs."""
    lines = b"\n".join(islice((line for line in io.BytesIO(content) if not line.isascii()), _SAMPLE_LINES))
    runs = [len(run) for run in re.findall(rb"[\x80-\xff]+", lines)]
    if 2 * sum(length for length in runs if length > 2) <= sum(runs):
        return "cp1252"
    from charset_normalizer import from_bytes

    guess = from_bytes(lines, cp_isolation=list(_WINDOWS_CODE_PAGES)).best()
    return "cp1252" if guess is None else guess.encoding


def require_writable(path: FilePath, suffixes: Collection[str], inputs: Iterable[FilePath] = ()) -> None:
    """Fails now for a file that could not be written after a long solve."""
    target = Path(path)
    if target.suffix.lower() not in suffixes:
        raise OutputError(f"{target}: the name must end in {' or '.join(suffixes)}")
    try:
        if target.is_dir():
            raise OutputError(f"{target}: is a folder")
        if target.exists():
            if any(Path(source).exists() and target.samefile(source) for source in inputs):
                raise OutputError(f"{target}: is the input, which is never overwritten")
            if not os.access(target, os.W_OK):
                raise OutputError(f"{target}: cannot be written: the file is read-only")
        draft = _draft_beside(target.resolve())
        draft.touch()
        draft.unlink()
    except OSError as error:
        raise OutputError(f"{target}: cannot be written: {error.strerror}") from None


@contextmanager
def replacing(path: FilePath) -> Iterator[Path]:
    """Yields a draft to write, which then replaces the file whole or not at all."""
    target = Path(path).resolve()
    draft = _draft_beside(target)
    try:
        try:
            yield draft
            if target.exists():
                shutil.copymode(target, draft)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise OutputError(f"{path}: cannot be written: {error.strerror}") from None


def _draft_beside(target: Path) -> Path:
    return target.with_name(f".linewright-{secrets.token_hex(6)}{target.suffix}")
