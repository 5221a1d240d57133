"""An exactly separated envy-free allocation (Theorem 5.4). docs/envy-free.rst has the method."""

from exactcake.explicit.envy.search import envy_free

__all__ = ["envy_free"]
