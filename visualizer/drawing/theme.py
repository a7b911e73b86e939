"""The window's own colours, which stay quiet so that jobs and blockages stand out."""

FLOOR = "#F3F5F8"
PANEL = "#FFFFFF"
RULE = "#DFE4EA"
STRIPE = "#F6F8FA"
LANE = "#D3DAE3"
NODE = "#B4BECB"
ARROW = "#8793A3"
OUTLINE = "#A9B4C2"
DEPOT = "#E4EAF2"
BAY = "#4F79AD"
VEHICLE = "#4A5767"
HAIRLINE = "#B9C2CE"
WAITING = "#F6D58E"
WAITING_PALE = "#FDF3DB"
WAITING_TEXT = "#7A4A00"
ACCENT = "#1565C0"
SELECTED = "#E2EDFA"
GOOD = "#1B7F54"
DOWNTIME = "#7C8896"

# Ever darker, so that the order survives any colour blindness.
HEAT = ("#FCE38A", "#F9A242", "#E1523D", "#9C1C5B", "#3B0F70")
