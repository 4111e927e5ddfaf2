"""Finding the rows in a YAML file."""

from collections.abc import Iterator

import yaml

from graderstudio.formats.syntax.nodes import Node, scalar
from graderstudio.formats.syntax.yaml_stream import YamlStream, merged_mapping, plain_yaml_errors
from graderstudio.formats.tables.records import ROW_LISTS, Located, note_row_list, rows_of_document
from graderstudio.formats.tables.table import Notes
from graderstudio.formats.text.decoding import TextFile


def yaml_records(file: TextFile, notes: Notes) -> Iterator[Located]:
    """Yield the rows of each document: a list of rows, a mapping that holds one, or one row."""
    with file.open() as text, plain_yaml_errors():
        stream = YamlStream(text)
        for _ in stream.documents():
            if stream.sees(yaml.MappingStartEvent):
                yield from _mapping(stream, notes)
            elif stream.sees(yaml.SequenceStartEvent):
                yield from _list(stream)
            else:
                yield stream.line, stream.node().value


def _list(stream: YamlStream) -> Iterator[Located]:
    stream.accept(yaml.SequenceStartEvent)
    while not stream.accept(yaml.SequenceEndEvent):
        yield stream.line, stream.node().value


def _mapping(stream: YamlStream, notes: Notes) -> Iterator[Located]:
    """Read a top-level mapping a field at a time, since one field may hold all the rows."""
    line = stream.line
    rows_key = ""
    pairs: list[tuple[str, Node]] = []
    stream.accept(yaml.MappingStartEvent)
    while not stream.accept(yaml.MappingEndEvent):
        key_line = stream.line
        key = stream.key()
        if not rows_key and key.lower() in ROW_LISTS and _is_at_rows(stream):
            rows_key = key
            pairs.append((key, scalar(None, key_line)))  # So that a second one is a duplicate.
            yield from _list(stream)
        else:
            pairs.append((key, stream.node().at(key_line)))
    fields = merged_mapping(pairs, line).value
    if rows_key:
        note_row_list(rows_key, (key for key in fields if key != rows_key), notes)
    else:
        yield from rows_of_document(line, fields, notes)


def _is_at_rows(stream: YamlStream) -> bool:
    """Whether a list of mappings or aliases, or an empty list, comes next."""
    firsts = (yaml.MappingStartEvent, yaml.AliasEvent, yaml.SequenceEndEvent)
    return any(stream.sees(yaml.SequenceStartEvent, first) for first in firsts)
