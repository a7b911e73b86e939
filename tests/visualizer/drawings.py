"""What a chart's SVG says and where, read as a browser would read it."""

import re
from itertools import combinations
from xml.etree import ElementTree

from visualizer.charts.lettering import width

SVG = "{http://www.w3.org/2000/svg}"
LINK = "{http://www.w3.org/1999/xlink}href"


class Drawing:
    def __init__(self, svg):
        self.root = ElementTree.fromstring(svg)
        self.texts = [text.text for text in self.root.iter(f"{SVG}text")]
        self.shapes = {
            group[0].text: group[-1]
            for group in self.root.iter(f"{SVG}g")
            if group.get("class") == "tip"
        }

    def extent(self, tip):
        """The left, top, right and bottom of the shape that shows `tip`."""
        shape = self.shapes[tip]
        if link := shape.get(LINK):  # A lone shape is drawn by reference; only its x holds.
            shape = self.root.find(f".//*[@id='{link[1:]}']")
        numbers = [float(number) for number in re.findall(r"-?[\d.]+", shape.get("d"))]
        return min(numbers[::2]), min(numbers[1::2]), max(numbers[::2]), max(numbers[1::2])

    def paint(self, tip, part="fill"):
        return re.search(f"{part}: (#\\w+)", self.shapes[tip].get("style"))[1].upper()

    def faults(self):
        """Labels that leave the sheet, and pairs of labels that overlap."""
        boxes = [(text.text, *_box(text)) for text in self.root.iter(f"{SVG}text")]
        wide, high = float(self.root.get("width")), float(self.root.get("height"))
        clipped = [b[0] for b in boxes if min(b[1:3]) < 0 or b[3] > wide or b[4] > high]
        return clipped + [
            (a[0], b[0])
            for a, b in combinations(boxes, 2)
            if a[1] < b[3] and b[1] < a[3] and a[2] < b[4] and b[2] < a[4]
        ]


def _box(text):
    style, x, y = text.get("style"), float(text.get("x")), float(text.get("y"))
    size = float(re.search(r"([\d.]+)px", style)[1])
    length = width(text.text, size)
    if "rotate(-90" in text.get("transform", ""):
        return x - 0.8 * size, y - length / 2, x + 0.2 * size, y + length / 2
    left = x - length * (0.5 if "middle" in style else 1 if "anchor: end" in style else 0)
    return left, y - 0.8 * size, left + length, y + 0.2 * size
