"""Graph compression: the runs of a node in a tree or a chain end where they leave it.

Paper: Qiao, Cheng, Chang and Yu, "Approximate Shortest Distance Computing: A Query-Dependent Local Landmark
Scheme", ICDE 2012. Here the forests still span the whole graph, so the sketches stay the same.
"""

import numpy as np

from steinerdb import tuning
from steinerdb.arrays import Csr, Mask
from steinerdb.kernels.graphs import components, core, induced


def kept_nodes(graph: Csr) -> Mask:
    """Those at which a run may end."""
    inner = core(graph, np.zeros(graph.size, np.bool_))
    kept = inner.copy()
    kept[inner] = np.diff(induced(graph, inner)[0].start) > 2
    stems = ~kept & (np.diff(graph.start) > 1)
    piece = components(induced(graph, stems)[0])
    kept[stems] = np.bincount(piece)[piece] > tuning.LARGEST_PIECE
    return kept
