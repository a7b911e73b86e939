"""A digest of Shopweave's own source, which tells apart two builds with one version number."""

from __future__ import annotations

from functools import cache
from hashlib import sha256
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
PACKAGES = ("shopweave_base", "layouts", "scenarios", "sim", "optimizer", "visualizer", "shopweave")


@cache
def source_digest() -> str:
    """The same for a checkout and for its installed copy, whatever their line ends."""
    digest = sha256()
    files = (file for package in PACKAGES for file in (ROOT / package).rglob("*.py"))
    for name in sorted(file.relative_to(ROOT).as_posix() for file in files):
        source = (ROOT / name).read_bytes().replace(b"\r\n", b"\n")
        digest.update(name.encode() + sha256(source).digest())
    return digest.hexdigest()[:16]
