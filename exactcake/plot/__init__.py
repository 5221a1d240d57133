"""Pictures of instances and results. They need matplotlib, which the ``plot`` extra installs."""

from exactcake.plot.drawing import draw

__all__ = ["draw"]
