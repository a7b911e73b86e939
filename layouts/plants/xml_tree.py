"""XML as a tree that remembers its lines, without entities and within limits."""

from __future__ import annotations

from dataclasses import dataclass, field
from xml.sax import ContentHandler, SAXParseException
from xml.sax.xmlreader import AttributesImpl

from defusedxml import DefusedXmlException
from defusedxml.expatreader import create_parser

from shopweave_base import limits
from shopweave_base.errors import InputError


@dataclass(slots=True)
class Element:
    """Tags and the names of attributes are in lower case, without a namespace's prefix."""

    tag: str
    attributes: dict[str, str]
    line: int
    children: list[Element] = field(default_factory=list)

    def get(self, *names: str) -> str:
        """The first of these attributes that is given, or else nothing."""
        return next(filter(None, (self.attributes.get(name.casefold()) for name in names)), "")

    def all(self, tag: str) -> list[Element]:
        return [child for child in self.children if child.tag == tag.casefold()]


class _Builder(ContentHandler):
    def __init__(self) -> None:
        super().__init__()
        self.parser = create_parser()
        self.parser.setContentHandler(self)
        self.open = [Element("", {}, 1)]
        self.elements = 0

    def startElement(self, name: str, attrs: AttributesImpl) -> None:
        line = self.parser.getLineNumber()
        if len(self.open) > limits.NESTING:
            raise InputError(f"nested deeper than the limit of {limits.NESTING} levels.", line=line)
        self.elements += 1
        limits.require_at_most(self.elements, limits.YAML_VALUES, "elements", "Export less.")
        attributes = {key.casefold(): value.strip() for key, value in attrs.items()}
        element = Element(name.rpartition(":")[2].casefold(), attributes, line)
        self.open[-1].children.append(element)
        self.open.append(element)

    def endElement(self, name: str) -> None:
        self.open.pop()


def parse_xml(text: str) -> Element:
    builder = _Builder()
    # XML allows nothing before its declaration, so blank lines move behind it.
    body = text.lstrip()
    blank_lines = "\n" * text.count("\n", 0, len(text) - len(body))
    try:
        builder.parser.feed(body.replace(">", ">" + blank_lines, 1))
        builder.parser.close()
    except DefusedXmlException:
        cause = "the file uses XML entities, which are not read. Remove its <!DOCTYPE …>."
        raise InputError(cause, line=builder.parser.getLineNumber()) from None
    except SAXParseException as error:
        problem = error.getMessage()
        problem = "the file is cut off" if problem.startswith(("no elem", "unclosed")) else problem
        cause = f"this is not valid XML: {problem}. Save the plant model again."
        raise InputError(cause, line=error.getLineNumber()) from None
    return builder.open[0].children[0]
