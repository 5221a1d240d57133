"""Pictures and pages. `draw` needs matplotlib, which the ``plot`` extra installs."""

from exactcake.plot.drawing import draw, save_picture
from exactcake.plot.web.pages import save_page

__all__ = ["draw", "save_page", "save_picture"]
