"""What a person can choose when a file has more than one reading."""

from dataclasses import dataclass

ONE_COLUMN = "none"

FORMATS = [
    ("csv", "CSV"),
    ("tsv", "TSV"),
    ("xlsx", "Excel"),
    ("xls", "Excel 97–2003"),
    ("ods", "OpenDocument"),
    ("json", "JSON"),
    ("jsonl", "JSONL"),
    ("yaml", "YAML"),
]

DELIMITERS = [
    (",", "Comma"),
    (";", "Semicolon"),
    ("tab", "Tab"),  # Named, because forms strip white space from their values.
    ("|", "Vertical bar"),
    (ONE_COLUMN, "None: one column"),
]

ENCODINGS = [
    ("utf-8", "Unicode (UTF-8)"),
    ("utf-16-le", "Unicode (UTF-16)"),
    ("utf-16-be", "Unicode (UTF-16, big-endian)"),
    ("utf-32-le", "Unicode (UTF-32)"),
    ("utf-32-be", "Unicode (UTF-32, big-endian)"),
    ("cp1252", "Western European (Windows-1252)"),
    ("mac-roman", "Western European (old Mac)"),
    ("cp1250", "Central European (Windows-1250)"),
    ("cp1251", "Cyrillic (Windows-1251)"),
    ("koi8-r", "Cyrillic (KOI8-R)"),
    ("cp1253", "Greek (Windows-1253)"),
    ("cp1254", "Turkish (Windows-1254)"),
    ("cp1255", "Hebrew (Windows-1255)"),
    ("cp1256", "Arabic (Windows-1256)"),
    ("cp1257", "Baltic (Windows-1257)"),
    ("cp1258", "Vietnamese (Windows-1258)"),
    ("cp874", "Thai (Windows-874)"),
    ("gb18030", "Simplified Chinese (GBK)"),
    ("cp950", "Traditional Chinese (Big5)"),
    ("cp932", "Japanese (Shift JIS)"),
    ("euc-jp", "Japanese (EUC-JP)"),
    ("cp949", "Korean (Windows-949)"),
]


@dataclass(frozen=True)
class ReadOptions:
    """How to read a file. A blank or 0 means "work it out from the file". Lines count from 1."""

    format: str = ""
    encoding: str = ""
    delimiter: str = ""
    sheet: str = ""
    header_line: int = 0
