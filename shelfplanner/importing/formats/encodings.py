"""From bytes to text. A code page that the file does not state is a guess, and is reported as one."""

import codecs
import re
import unicodedata
from itertools import islice

from shelfplanner.importing.cells.grid import RowSink
from shelfplanner.importing.dictionary import compact, dictionary

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"), (codecs.BOM_UTF32_BE, "utf-32"), (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"), (codecs.BOM_UTF16_BE, "utf-16"),
)  # fmt: skip
# Among equals the first wins.
_CODE_PAGES = {
    "cp1252": "Western", "cp1250": "Central European", "cp1251": "Cyrillic", "cp1256": "Arabic and Persian",
    "cp1254": "Turkish", "cp1253": "Greek", "cp1255": "Hebrew", "cp1257": "Baltic", "cp874": "Thai",
    "iso8859_2": "Central European", "koi8_r": "Cyrillic", "cp866": "DOS Cyrillic", "cp850": "DOS Western",
    "cp852": "DOS Central European", "mac_roman": "Mac Western",
    "cp932": "Japanese", "gb18030": "Chinese", "cp950": "Traditional Chinese", "cp949": "Korean",
}  # fmt: skip
# The letters beyond a to z that one language uses together.
_ALPHABETS = tuple(map(frozenset, (
    "äöüßé", "àâæçéèêëîïôœùûü", "áéíñóúüºª", "áâãàçéêíóôõúºª", "àèéìòù", "åäöæøé", "ąćęłńóśźż", "áčďéěíňóřšťúůýžľô",
    "áéíóöőúüű", "çğıöşü", "ăâîşţ", "čćđšž", "āčēģīķļņšūžąęėįų",
)))  # fmt: skip
_USUAL_SIGNS = frozenset("€£¥°×«»„“”‘’–—…®™№\u00a0\u200c،؛؟²µ")
_DECLARED = re.compile(rb"""^\s*<.{0,2000}?(?:encoding|charset)\s*=\s*["']?([\w-]+)""", re.DOTALL | re.IGNORECASE)
_FOREIGN_WORD = re.compile(r"[^\x00-@\[-`{-\x7f]*[^\x00-\x7f][^\x00-@\[-`{-\x7f]*")
_SAMPLE_LINES = 200


def decode(data: bytes, sink: RowSink) -> str:
    """Decode a text file: by its byte order mark, as UTF-8, by the encoding that it declares, or by a guess."""
    encoding = next((name for mark, name in _BYTE_ORDER_MARKS if data.startswith(mark)), None) or _unmarked_utf16(data)
    try:
        return data.decode(encoding or "utf-8").lstrip("\ufeff")
    except UnicodeDecodeError as error:
        if encoding or _is_mostly_utf8(data):
            line = data[: error.start].decode(encoding or "utf-8", "replace").count("\n") + 1
            message = "This row is cut short, or has a letter in another encoding. Export the file again, as UTF-8."
            raise sink.error(message, f"A{line}") from None
    if declared := _DECLARED.match(data[:4096]):
        try:
            return data.decode(declared[1].decode().lower().replace("iso-8859-1", "cp1252"))
        except (LookupError, ValueError):
            pass
    return data.decode(likeliest_code_page(data, sink), "replace")


def _unmarked_utf16(data: bytes) -> str | None:
    """The byte order of UTF-16 without a mark, told by which side its zero bytes are on."""
    even = data[:4096:2].count(0)
    odd = data[1:4096:2].count(0)
    if max(even, odd) > max(min(len(data), 4096) / 16, 8 * min(even, odd)):
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _is_mostly_utf8(data: bytes) -> bool:
    """Whether the sound UTF-8 letters far outnumber the faulty ones, as in a damaged UTF-8 file."""
    text = data[: 2**20].decode("utf-8", "replace")
    faults = text.count("\ufffd")
    beyond_ascii = len(text) - len(text.encode("ascii", "ignore"))
    return beyond_ascii - faults > 3 * max(1, faults)


def likeliest_code_page(data: bytes, sink: RowSink) -> str:
    """Guess the code page from the lines that are not ASCII, and warn of the guess with an example word."""
    if data.isascii():
        return "cp1252"
    lines = (line for line in re.finditer(rb"[^\r\n]+", data) if not line[0].isascii())
    chosen = list(islice(lines, _SAMPLE_LINES))
    sample = b"\n".join(line[0][:2000] for line in chosen)
    detected = _detected(sample)
    scores = {name: _score(sample.decode(name, "replace")) + 0.3 * (name == detected) for name in _CODE_PAGES}
    # Both Western and Central European letters are plausible in a word or two; Western files are far commoner.
    scores["cp1252"] += 0.3
    best = max(scores, key=lambda name: scores[name])
    example = _FOREIGN_WORD.search(sample.decode(best, "replace"))
    row = data.count(b"\n", 0, chosen[0].start()) + 1
    sink.warn(
        f"The file does not state its encoding. It was read as {_CODE_PAGES[best]} ({best}), so that row {row} has "
        f"“{example[0][:40] if example else ''}”. If that looks wrong, save the file as CSV UTF-8."
    )
    return best


def _detected(sample: bytes) -> str | None:
    """The code page that charset_normalizer takes the sample for."""
    from charset_normalizer import from_bytes

    best = from_bytes(sample, cp_isolation=list(_CODE_PAGES)).best()
    return best.encoding if best else None


def _score(text: str) -> float:
    """How plausible a decoding is, by known headers and sound words. A short table is too little for statistics."""
    found = _FOREIGN_WORD.findall(text)[:400]
    known = {word for word in found[:60] if len(bare := compact(word)) > 3 and bare in dictionary().known_words}
    accents = [
        letter for word in found for letter in word.lower() if not letter.isascii() and _script(letter) == "LATIN"
    ]
    strange = min(sum(letter not in alphabet for letter in accents) for alphabet in _ALPHABETS)
    plausible_share = sum(map(_is_plausible_word, found)) / max(1, len(found))
    strange_share = strange / max(1, len(accents))
    return len(known) + plausible_share - strange_share


def _is_plausible_word(word: str) -> bool:
    """Whether a word keeps to one script and to a usual pattern of capitals."""
    letters = "".join(letter for letter in word if letter not in _USUAL_SIGNS)
    scripts = set(map(_script, letters))
    if not letters:
        return True
    mixes_scripts = len(scripts) > 1 and not scripts <= {"CJK", "HIRAGANA", "KATAKANA"}
    if "" in scripts or mixes_scripts:
        return False
    if scripts == {"LATIN"} and len(letters) > 2 and not any(letter.isascii() for letter in letters):
        return False
    return letters.lower() == letters.upper() or letters.islower() or letters.isupper() or letters.istitle()


def _script(letter: str) -> str:
    """A letter's script, such as LATIN; an empty text for what is no letter."""
    if unicodedata.category(letter)[0] not in "LM":
        return ""
    return re.split("[ -]", unicodedata.name(letter, ""))[0].replace("HALFWIDTH", "")
