"""openTCS plant models, schemas 0.0.2 to 7, in millimetres and mm/s."""

from __future__ import annotations

import math
from dataclasses import dataclass, field, replace
from pathlib import Path
from xml.sax import ContentHandler, SAXParseException
from xml.sax.xmlreader import AttributesImpl

from defusedxml import DefusedXmlException
from defusedxml.expatreader import create_parser

from layouts.layout import Layout, Node, Zone
from layouts.plants.plant import Plant, is_true, measure, tidy
from shopweave_base import limits
from shopweave_base.errors import InputError, shown

MILLIMETRES = 1000
UNSET_LENGTH = 0.001  # what the Model Editor gives a path until its length is calculated
FAR_BELOW = 2 / 3  # of the straight line; drawings are seldom exactly to scale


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


def _parse_xml(text: str) -> Element:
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


def read_opentcs(text: str, path: Path, blocks: bool = False) -> Layout:
    model = _parse_xml(text)
    if model.tag != "model":
        cause = f"this XML starts with <{shown(model.tag)}>, and an openTCS plant with <model>."
        raise InputError(f"{cause} Save the plant in the Model Editor.", line=model.line)
    plant = Plant(path)
    for tag, read in (("point", _point), ("path", _path), ("location", _location)):
        for element in model.all(tag):
            name = element.get("name")
            try:
                read(plant, element)
            except InputError as error:
                where = f"{tag} {shown(name)}" if name else f"one {tag}"
                raise InputError(f"{where}: {error.message}", line=element.line) from None
            if element.all("vehicleEnvelope"):
                plant.note("vehicle envelopes are ignored", name)
    _blocks(plant, model, blocks)
    if len({(node.x, node.y) for node in plant.nodes.values()}) == 1:
        _place_as_drawn(plant, model)
    return plant.layout(model.get("name") or path.stem)


def _required(element: Element, attribute: str) -> str:
    if not (value := element.get(attribute)):
        raise InputError(f"{attribute} is missing. Add it.")
    return value


def _position(element: Element) -> tuple[float, float]:
    x, y = (
        measure(element.get(f"position{axis}", f"{axis}Position", f"position_{axis}"), axis) or 0
        for axis in "xy"
    )
    return tidy(x / MILLIMETRES), tidy(y / MILLIMETRES)


def _point(plant: Plant, point: Element) -> None:
    name, kind = _required(point, "name"), point.get("type").upper()
    plant.add_node(name, Node(*_position(point), parking=kind == "PARK_POSITION"))
    if kind == "REPORT_POSITION":
        plant.note("vehicles may wait on report points too", name)


def _path(plant: Plant, path: Element) -> None:
    ends = source, target = _required(path, "sourcePoint"), _required(path, "destinationPoint")
    plant.require(ends)
    if is_true(path.get("locked")):
        return
    straight = math.dist(*((plant.nodes[end].x or 0, plant.nodes[end].y or 0) for end in ends))
    metres = _length(plant, path, straight) if source != target else 0
    forwards = measure(path.get("maxVelocity"), "maxVelocity", 0)
    if forwards != 0:
        plant.add_drive(source, target, metres, forwards and forwards / MILLIMETRES)
    if backwards := measure(path.get("maxReverseVelocity"), "maxReverseVelocity"):
        plant.add_way_back(source, target, metres, abs(backwards) / MILLIMETRES)
    if path.all("peripheralOperation"):
        plant.note("peripheral operations, such as doors, take no time", path.get("name"))


def _length(plant: Plant, path: Element, straight: float) -> float:
    """The editor does not update a length when a point moves, but a drawing may be out of scale."""
    name, stated = path.get("name"), (measure(path.get("length"), "length", 0) or 0) / MILLIMETRES
    if stated <= UNSET_LENGTH and not straight:
        plant.note("paths with no length between points in one place take one tick", name)
    elif stated == UNSET_LENGTH:
        plant.note("paths with the default length of 1 mm count as straight lines", name)
        return straight
    elif 0 < stated < FAR_BELOW * straight:
        what = "lengths far shorter than the straight line are driven as stated, so check them"
        plant.note(what, f"{name} ({stated:g} m against {straight:.1f} m)")
    return stated or straight


def _location(plant: Plant, location: Element) -> None:
    name = _required(location, "name")
    plant.add_station(name, [_required(link, "point") for link in location.all("link")])
    if is_true(location.get("locked")):
        plant.note("locked locations can still be used as stations", name)


def _blocks(plant: Plant, model: Element, wanted: bool) -> None:
    """A zone is made of nodes, so a path counts with both its ends, which is on the safe side."""
    members = {name: [name] for name in plant.nodes} | {
        path.get("name"): [path.get("sourcePoint"), path.get("destinationPoint")]
        for path in model.all("path")
    }
    for number, block in enumerate(model.all("block"), 1):
        name = block.get("name") or f"block {number}"
        nodes = [n for each in block.all("member") for n in members.get(each.get("name"), ())]
        if block.get("type").upper() == "SAME_DIRECTION_ONLY":
            plant.note("blocks for one direction at a time are ignored", name)
        elif not wanted:
            plant.note("blocks are ignored, unless layout.blocks: true makes zones of them", name)
        elif nodes:
            plant.zones[name] = Zone(tuple(dict.fromkeys(nodes)))


def _place_as_drawn(plant: Plant, model: Element) -> None:
    """Older models may leave all points at 0, 0 and keep positions only for the drawing."""
    drawn = {p.get("name"): shape for p in model.all("point") for shape in p.all("pointLayout")}
    for drawing in model.all("visualLayout"):
        for shape in drawing.all("modelLayoutElement"):
            values = {p.get("name").casefold(): p.get("value") for p in shape.all("property")}
            drawn[shape.get("visualizedObjectName")] = replace(shape, attributes=values)
    places = {name: _position(drawn[name]) for name in plant.nodes if name in drawn}
    known = len(places) == len(plant.nodes) and len(set(places.values())) > 1
    for name, node in plant.nodes.items():
        x, y = places[name] if known else (None, None)
        plant.nodes[name] = replace(node, x=x, y=y)
