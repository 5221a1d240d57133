"""An exactly separated envy-free allocation (Theorem 5.4). docs/envy-free.rst has the method."""
