"""A lecturer's own picture, read once and made fit for paper and for the web."""

import base64
import hashlib
import io
from typing import Any, NamedTuple

from symtherm.data import as_path, read_bytes
from symtherm.quantities import ModelError

#: The word that asks for the diagram of the network, or the picture of the wall.
DIAGRAM = "diagram"
MAX_BYTES = 50_000_000
#: A photo is made no larger than this, in pixels. That is 270 to the inch at its widest on paper.
_LONGEST_SIDE = 1400
_MEDIA_TYPES = {"png": "image/png", "jpg": "image/jpeg", "svg": "image/svg+xml"}


class OwnPicture(NamedTuple):
    content: bytes
    #: "png", "jpg", "svg" or "pdf".
    kind: str

    @property
    def file_name(self) -> str:
        """A name that is safe in LaTeX, and that no other picture has."""
        return f"picture-{hashlib.sha256(self.content).hexdigest()[:10]}.{self.kind}"

    def check_for_paper(self) -> None:
        if self.kind == "svg":
            raise ModelError("pdflatex cannot include an SVG picture. Give it as PDF, PNG or JPEG.")

    def check_for_browsers(self) -> None:
        if self.kind == "pdf":
            raise ModelError("A web page cannot show a PDF as a picture. Give it as SVG, PNG or JPEG.")

    def as_address(self) -> str:
        """Return the picture as an address that holds it."""
        self.check_for_browsers()
        return f"data:{_MEDIA_TYPES[self.kind]};base64,{base64.b64encode(self.content).decode()}"


def illustration_of(given: Any) -> OwnPicture | str | None:
    """Return what ``picture=`` asks for: nothing, the ``DIAGRAM``, or a picture from a file or a figure."""
    if given is None or given is False:
        return None
    if given is True or (isinstance(given, str) and given == DIAGRAM):
        return DIAGRAM
    if hasattr(given, "savefig"):
        from symtherm.present.figure import as_bytes

        return OwnPicture(as_bytes(given, "png", 200), "png")
    content = read_bytes(given, MAX_BYTES)
    if content.startswith(b"%PDF"):
        return OwnPicture(content, "pdf")
    if as_path(given).suffix.lower() == ".svg" and b"<svg" in content:
        return OwnPicture(content, "svg")
    return _of_pixels(content, given)


def _of_pixels(content: bytes, name: object) -> OwnPicture:
    """Return a picture upright and at a modest size. Saved anew, a photo no longer tells where it was taken."""
    from PIL import Image, ImageOps

    stream = io.BytesIO()
    try:
        with Image.open(io.BytesIO(content)) as opened:
            is_photo = opened.format in ("JPEG", "MPO")
            image = ImageOps.exif_transpose(opened).convert("RGBA")
    except (OSError, ValueError, SyntaxError, Image.DecompressionBombError):
        raise ModelError(f"'{name}' is not a picture that can be read. Give a PNG, JPEG, SVG or PDF file.") from None
    image.thumbnail((_LONGEST_SIDE, _LONGEST_SIDE))
    on_white = Image.new("RGB", image.size, "white")
    on_white.paste(image, mask=image)
    on_white.save(stream, "JPEG" if is_photo else "PNG", quality=90)
    return OwnPicture(stream.getvalue(), "jpg" if is_photo else "png")
