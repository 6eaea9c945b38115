"""A picture of a panel's last frame, in an output of its own. A saved notebook keeps it, where a widget is dead.

While the widget lives, its style hides the picture. Once it is gone, the picture's style hides what is left of it.
"""

import asyncio
import base64
from collections.abc import Callable
from typing import Any
from uuid import uuid4

# In s: how long the sliders must rest before the picture follows.
_REST = 0.5
_WITHOUT_WIDGET = (
    "<style>.jp-OutputArea-child:has(+ .jp-OutputArea-child .symtherm-still):not(:has(.symtherm-panel))"
    "{display: none}</style>"
)


class Still:
    """``current`` gives the PNG, and the HTML that goes under it."""

    def __init__(self, current: Callable[[], tuple[bytes, str]]) -> None:
        self._current, self._name = current, f"still-{uuid4().hex}"
        self._outputs: list[Any] = []
        self._due: asyncio.TimerHandle | None = None
        #: The rule for the living widget to carry.
        self.hiding = f".{self._name}, .jp-OutputArea-child:has(.{self._name}) {{display: none !important}}"

    def display(self) -> None:
        from IPython.display import display

        self._outputs += filter(None, [display(self._bundle(), raw=True, display_id=True)])

    def follow(self) -> None:
        """Bring the picture up to date soon."""
        self.cancel()
        if self._outputs:
            try:
                self._due = asyncio.get_running_loop().call_later(_REST, self._update)
            except RuntimeError:
                self._update()

    def cancel(self) -> None:
        if self._due is not None:
            self._due.cancel()

    def _update(self) -> None:
        for output in self._outputs:
            output.update(self._bundle(), raw=True)

    def _bundle(self) -> dict[str, str]:
        png, words = self._current()
        picture = base64.b64encode(png).decode()
        image = f'<img src="data:image/png;base64,{picture}" alt="The panel when it was last moved">'
        block = f'<div class="symtherm-still {self._name}">{_WITHOUT_WIDGET}{image}<div>{words}</div></div>'
        return {"text/html": block, "image/png": picture}
