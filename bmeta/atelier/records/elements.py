"""Reads XML of any version of Atelier B into elements that have the names of version 1.0."""

import sys
from dataclasses import dataclass, field
from pathlib import Path
from xml.sax import SAXParseException
from xml.sax.handler import ContentHandler
from xml.sax.xmlreader import AttributesImpl, Locator

from defusedxml import DefusedXmlException
from defusedxml.expatreader import create_parser

from bmeta.atelier.records.files import Damage, quoted, text_of

MAX_ELEMENTS = 3_000_000
MAX_NESTING = 10_000

_OLDER_TAGS = {
    **{f"{kind}_Expression": f"{kind}_Exp" for kind in ("Unary", "Binary", "Ternary", "Nary")},
    **{f"{kind}_Predicate": f"{kind}_Pred" for kind in ("Unary", "Binary", "Nary")},
    "Boolean_Expression": "Boolean_Exp",
    "Quantified_Expression": "Quantified_Exp",
    "Quantified_Predicate": "Quantified_Pred",
    "Expression_Comparison": "Exp_Comparison",
    "Predicate": "Pred",
    "Identifier": "Id",
    "String_Literal": "STRING_Literal",
    "Attributes": "Attr",
}


@dataclass(slots=True, eq=False, repr=False)
class Element:
    tag: str
    attributes: dict[str, str]
    line: int
    children: list["Element"] = field(default_factory=list)  # without `Attr`
    text: str = ""
    type_info: "Element | None" = None  # the oldest files write a type in place

    def attribute(self, name: str) -> str:
        if name not in self.attributes:
            raise Damage(f"{quoted(self.tag)} has no attribute `{name}`", self.line)
        return self.attributes[name]

    def all(self, tag: str) -> list["Element"]:
        return [child for child in self.children if child.tag == tag]

    def inside(self, tag: str) -> list["Element"]:
        """Returns the children of all its children that have this tag."""
        return [inner for child in self.all(tag) for inner in child.children]

    def one(self, tag: str) -> "Element":
        found = self.all(tag)
        if len(found) != 1:
            raise Damage(f"{quoted(self.tag)} needs one `{tag}`, and has {len(found)}", self.line)
        return found[0]

    def exactly(self, count: int) -> list["Element"]:
        """Returns its children, of which there must be this many."""
        if len(self.children) != count:
            counts = f"{len(self.children)} elements, and not {count}"
            raise Damage(f"{quoted(self.tag)} holds {counts}", self.line)
        return self.children

    def allow_only(self, *tags: str) -> None:
        """Refuses any other child, since one passed over could be a lost hypothesis or goal."""
        for child in self.children:
            if child.tag not in tags:
                raise Damage(f"unexpected {quoted(child.tag)} in {quoted(self.tag)}", child.line)


class _Builder(ContentHandler):
    def __init__(self, locator: Locator) -> None:
        super().__init__()
        self.locator = locator
        self.open = [Element("", {}, 0)]  # the document, and the elements that are not yet closed
        self.texts: list[list[str]] = [[]]
        self.count = 0

    @property
    def line(self) -> int:
        return self.locator.getLineNumber() or 0

    def startElement(self, name: str, attrs: AttributesImpl) -> None:
        self.count += 1
        if self.count > MAX_ELEMENTS:
            raise Damage(f"has more than the limit of {MAX_ELEMENTS:,} elements", self.line)
        if len(self.open) > MAX_NESTING:
            raise Damage(f"elements are nested more than {MAX_NESTING:,} deep", self.line)
        tag, attributes = sys.intern(name.rpartition(":")[2]), dict(attrs.items())
        if "operator" in attributes:
            attributes["op"] = attributes.pop("operator")
        self.open.append(Element(_OLDER_TAGS.get(tag, tag), attributes, self.line))
        self.texts.append([])

    def characters(self, content: str) -> None:
        if self.texts[-1] or not content.isspace():
            self.texts[-1].append(content)

    def endElement(self, name: str) -> None:
        element = self.open.pop()
        element.text = "".join(self.texts.pop()).strip()
        if element.tag == "Attr":
            self.open[-1].type_info = next(iter(element.inside("TypeInfo")), None)
        else:
            self.open[-1].children.append(element)


def read_xml(path: Path, root_tag: str) -> Element:
    """Returns the root. It refuses a document type, so that no entity can be declared."""
    text = text_of(path)
    parser = create_parser(forbid_dtd=True)
    builder = _Builder(parser)
    parser.setContentHandler(builder)
    try:
        parser.feed(text)
    except DefusedXmlException:
        raise Damage("has a DOCTYPE, which Atelier B never writes", builder.line) from None
    except SAXParseException as error:
        cause = f"is not well-formed XML: {error.getMessage()}"
        raise Damage(cause, error.getLineNumber() or 0) from None
    try:
        parser.close()
    except SAXParseException as error:
        inner = builder.open[-1].tag
        cause = f"is cut short inside {quoted(inner)}" if inner else "is cut short"
        raise Damage(cause, error.getLineNumber() or 0) from None
    roots = builder.open[0].children
    if not roots or roots[0].tag != root_tag:
        raise Damage(f"expected `{root_tag}` as the outermost element")
    return roots[0]
