"""Text in any usual encoding to UTF-8 with plain line ends."""

import codecs
import re
from itertools import islice, pairwise

from tvgl.data.reader.overrides import Reading
from tvgl.errors import InputError

MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
# Each code page with the letters that its users write. Of equally likely ones, the first wins.
CODE_PAGES = {
    "cp1252": "À-ÏÑ-Üß-ïñ-üœŒšŠžŽ",
    "cp1250": "À-ž",
    "cp1251": "А-яЁёІіЇїЄє",
    "cp1253": "Ά-ώ",
    "cp949": "가-힣",
    "gb18030": "一-鿿à-ü",
    "cp932": "ぁ-ヿ一-鿿",
    "big5": "一-鿿",
    "cp1255": "א-ת",
    "cp1256": "ء-ي",
}
SIGNS = "\xa0°µ²³¹€£¥¢‰±×·–—‘’“”«»¿ºª©®™№℃（）"
# Long runs of accents, and what Polish or Czech letters turn into in the Western page.
MISREAD_LATIN = r"[^\x00-\x7f]{4,}|[£¥¿³¹](?=[a-z])|œ(?![uie])|ø[íáì]|ì(?=[a-z])"
ENOUGH_FOR_STATISTICS = 200
SAMPLE_BYTES = 1_000_000
CONTROLS = bytes([*range(1, 9), *range(14, 26), *range(28, 32)])


def _as_windows_letter(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error("tvgl-windows", _as_windows_letter)


def as_utf8(content: bytes, encoding: str | None, reading: Reading) -> bytes | None:
    """None if the content is no text."""
    if encoding:
        try:
            content = content.decode(encoding).encode()
        except (LookupError, ValueError, TypeError):
            raise InputError(
                f"The file cannot be decoded as {encoding!r}. Name another encoding, or none."
            ) from None
    elif encoding := _wide_encoding(content):
        content = content.decode(encoding, "replace").encode()
    elif _is_binary(content):
        return None
    else:
        content, encoding = _from_bytes(content, reading)
    reading.found["encoding"] = encoding
    content = content.removeprefix(codecs.BOM_UTF8).replace(b"\0", b"").removesuffix(b"\x1a")
    # The parser takes CRLF as it is, which saves copying a large file.
    lone = b"\r" in content and content.count(b"\r") != content.count(b"\r\n")
    return re.sub(rb"\r+\n|\r", b"\n", content) if lone else content


def _wide_encoding(content: bytes) -> str | None:
    for mark, encoding in MARKS.items():
        if content.startswith(mark):
            return encoding
    even, odd = content[0:400:2], content[1:400:2]
    for zeros, letters, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if zeros.count(0) > 0.6 * len(zeros) and letters.count(0) < 0.1 * len(letters):
            return encoding
    return None


def _is_binary(content: bytes) -> bool:
    """Binary data may follow a header of text. One run of zero bytes is only a loss of power."""
    head, middle = content[:4096], content[len(content) // 2 :][:4096]
    for part in (head, middle):
        controls = len(part) - len(part.translate(None, CONTROLS)) + len(re.findall(b"\0+", part))
        if controls > 0.02 * len(part) + 2:
            return True
    return head.startswith((b"%PDF", b"\x89PNG"))


def _from_bytes(content: bytes, reading: Reading) -> tuple[bytes, str]:
    try:
        if not content.isascii():
            content.decode()
        return content, "utf-8"
    except UnicodeDecodeError as error:
        start = max(0, error.start - SAMPLE_BYTES // 2)
        sample = content[content.rfind(b"\n", 0, start) + 1 :][:SAMPLE_BYTES]
    decoded = sample.decode("utf-8", "replace")
    bad = decoded.count("\ufffd")
    if len(re.findall(r"[^\x00-\x7f]", decoded)) >= 2 * bad:
        reading.notes.append("The text is UTF-8 with stray bytes, which were read as cp1252.")
        return content.decode("utf-8", "tvgl-windows").encode(), "utf-8"
    encoding = _guess_code_page(sample)
    reading.notes.append(
        f"The text is not UTF-8 and was read as {encoding}; if names look wrong, set the encoding."
    )
    return content.decode(encoding, "replace").encode(), encoding


def _guess_code_page(sample: bytes) -> str:
    """A table has too few words for statistics alone, so spelling narrows the choice first."""
    from charset_normalizer import from_bytes

    fields = (match[0] for match in re.finditer(rb'[^\n\r,;\t"]+', sample))
    words = b" ".join(dict.fromkeys(islice((f for f in fields if not f.isascii()), 2_000)))
    oddness = {page: _oddness(words, page) for page in CODE_PAGES}
    plausible = [page for page in CODE_PAGES if oddness[page] == min(oddness.values())]
    if len(plausible) == 1 or plausible[0] == "cp1252" or len(words) < ENOUGH_FOR_STATISTICS:
        return plausible[0]
    best = from_bytes(words, cp_isolation=plausible).best()
    return best.encoding if best and best.coherence else plausible[0]


def _oddness(words: bytes, page: str) -> int:
    """How many letters of the decoded words nobody would have written."""
    text = words.decode(page, "replace")
    alphabet = CODE_PAGES[page]
    odd = len(re.findall(f"[^\\x00-\\x7f{alphabet}{SIGNS}]", text))
    if page in ("cp1252", "cp1250"):
        odd += sum(map(len, re.findall(MISREAD_LATIN, text)))
    else:
        odd += len(re.findall(r"(?<=[a-z])[^\x00-\x7f°]+(?=[a-z])", text))
        odd += len(re.findall(r"(?<=[^\x00-\x7f])[¢-¯±-¿]|[¢-¯±-´¶-¿](?=[^\x00-\x7f])", text))
    if page == "gb18030":  # the common characters come first
        odd += sum(
            not b"\xa1" <= letter.encode("gb2312", "ignore") < b"\xd8"
            for letter in text
            if letter > "~"
        )
    if page == "cp949":
        odd += sum(len(letter.encode("euc_kr", "ignore")) != 2 for letter in text if letter > "~")
    return odd + sum(a.islower() and b.isupper() and b > "~" for a, b in pairwise(text))
