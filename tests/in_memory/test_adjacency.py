import numpy as np
import pytest
from adjacency_contract import EDGES, GRAPH, AdjacencyContract
from memory import load

from steinerdb.ledger import Ledger
from steinerdb.store.memory.adjacency import MemoryAdjacency
from steinerdb.store.scope import Scope


class TestInMemory(AdjacencyContract):
    @pytest.fixture
    def store(self):
        graph = load(EDGES, dict.fromkeys(range(len(GRAPH)), ""))._store.graph
        return MemoryAdjacency(graph, Scope(), Ledger()), np.arange(len(GRAPH))
