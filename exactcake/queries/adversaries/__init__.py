"""The impossibility results, as oracles to run an algorithm against.

Once the algorithm has answered, ``refute(answer)`` returns a valuation that fits the whole
transcript and on which that answer is wrong. `exactcake.paper.play` confirms both.
"""

import lazy_loader

# __init__.pyi lists the public names. Each is imported on first use.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
