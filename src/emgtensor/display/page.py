"""Self-contained HTML pages. Every value is escaped, so names from users' files stay plain text."""

import io
from base64 import b64encode
from pathlib import Path
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined
from PIL import Image

DEPENDS_ON = ["templates/*.html"]


def as_compact_png(source: Path | io.BytesIO) -> bytes:
    """An image with a palette of 256 colours, which makes a figure a third of the size."""
    result = io.BytesIO()
    with Image.open(source) as image:
        image.convert("RGB").quantize(256, Image.Quantize.FASTOCTREE).save(result, "png")
    return result.getvalue()


def as_data_url(picture: Any) -> str:
    """A figure or an image file as a data URL."""
    source = picture
    if not isinstance(picture, Path):
        source = io.BytesIO()
        picture.savefig(source, format="png")
    return "data:image/png;base64," + b64encode(as_compact_png(source)).decode()


def render(template: str, **values: Any) -> str:
    """The page that a file of ``templates/`` gives with these values."""
    environment = Environment(
        loader=PackageLoader("emgtensor.display"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    return environment.get_template(template).render(values)
