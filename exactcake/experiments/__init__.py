"""Generated instances, sweeps over them, and shrinking. Nothing here knows of the paper."""
