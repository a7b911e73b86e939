"""Random damage to a valid file's text."""

import re

from hypothesis import strategies as st

_ODD = ["", " ", "\n", '"', "-1", "0", "1e999", "NaN", "null", "true", "[]", "{}", "[[1]]", '"x"']
_ODD += ["<", "&", ",", ";", "-", "9" * 400, "²", "\0", "\\ud800", "A", "job", "time"]


@st.composite
def mangled(draw, text):
    """`text` with a few of its words or signs replaced."""
    pieces = re.findall(r'"[^"\n]*"|[\w.]+|\s+|.', text)
    places = [index for index, piece in enumerate(pieces) if piece.strip(" ")]
    for place in draw(st.lists(st.sampled_from(places), min_size=1, max_size=3)):
        pieces[place] = draw(st.sampled_from(_ODD + pieces[:60]))
    return "".join(pieces)
