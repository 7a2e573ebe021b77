"""From bytes to text."""

import codecs

from sonoprop.errors import SonopropError


def decode_unicode(raw: bytes, name: str) -> str:
    """The text of a file in UTF-8, UTF-16 or UTF-32, with or without a byte-order mark."""
    encoding = unicode_form(raw)
    try:
        return raw.decode(encoding)
    except UnicodeDecodeError as error:
        line = raw[: error.start].decode(encoding, "replace").count("\n") + 1
        raise SonopropError(f"{name}:{line}: this is not Unicode text. Save it as UTF-8.") from None


def unicode_form(raw: bytes) -> str:
    """The form of Unicode that the first bytes point to."""
    if raw.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if raw.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    # Without a mark, UTF-16 shows in the zero that is half of every ASCII character.
    even, odd = raw[:400:2], raw[1:400:2]
    for zeros, letters, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if zeros.count(0) > len(zeros) / 2 > 4 * letters.count(0):
            return encoding
    return "utf-8-sig"
