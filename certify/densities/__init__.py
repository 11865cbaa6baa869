"""Upper bounds from polynomial densities on a box, and the tools of their analysis."""

from .analysis import chebyshev_expansion, error_bound, jackson_density
from .density import Density

__all__ = ["Density", "chebyshev_expansion", "error_bound", "jackson_density"]
