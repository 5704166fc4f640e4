"""XML as workbooks use it."""

import re
from collections.abc import Collection

from lxml import etree

Element = etree._Element

MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
RELATIONSHIPS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'

_ESCAPED = re.compile(r"_x([0-9A-Fa-f]{4})_")
_NEEDS_ESCAPE = re.compile(r"[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")
_ENTITIES = str.maketrans({"&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;"})


class Damaged(Exception):
    """The file breaks the format. The message says how, for the user."""


def parse(data: bytes) -> Element:
    parser = etree.XMLParser(
        resolve_entities=False, no_network=True, huge_tree=True, remove_comments=True, remove_pis=True
    )
    try:
        root = etree.fromstring(data, parser)
    except etree.XMLSyntaxError as error:
        raise Damaged(f"bad XML at line {error.lineno}") from None
    if root.getroottree().docinfo.doctype:
        raise Damaged("it declares a document type, which no workbook does")
    return root


def serialise(root: Element) -> bytes:
    return (DECLARATION + etree.tostring(root, encoding="unicode")).encode()


def local_name(element: Element) -> str:
    return str(element.tag).rpartition("}")[2]


def new_child(parent: Element, name: str, /, **attributes: str) -> Element:
    """A last child, in the parent's namespace."""
    return etree.SubElement(parent, str(parent.tag).removesuffix(local_name(parent)) + name, attributes)


def section(parent: Element, name: str, after: Collection[str]) -> Element:
    """The child of this name. A missing one is put after the named siblings, as Excel insists on the order."""
    found = parent.find(f"{{*}}{name}")
    if found is None:
        place = max((index + 1 for index, child in enumerate(parent) if local_name(child) in after), default=0)
        found = new_child(parent, name)
        parent.insert(place, found)
    return found


def decode_text(text: str) -> str:
    return _ESCAPED.sub(lambda match: chr(int(match[1], 16)), text) if "_x" in text else text


def encode_text(text: str) -> str:
    """The format's own escape, for characters that XML cannot hold."""
    return _NEEDS_ESCAPE.sub(lambda match: f"_x{ord(match[0]):04X}_", text)


def escape(text: str) -> str:
    return encode_text(text).translate(_ENTITIES)


def is_true(attribute: str | None) -> bool:
    return attribute in ("1", "true")


def as_strict(xml: str) -> str:
    """Excel's "Strict Open XML" files spell the same namespaces differently."""
    return re.sub(
        r"http://schemas\.openxmlformats\.org/(spreadsheetml|drawingml|officeDocument)/2006/",
        r"http://purl.oclc.org/ooxml/\1/",
        xml,
    )
