"""Texts and questions for `nearest`."""

import random
from itertools import product

SHARES = {"rare": 0.01, "some": 0.1, "many": 0.6}
KEYWORDS = [*SHARES, "some AND many", "rare OR some", "rare AND many OR some AND many"]
EVERY_LIST = {"lists": ["boundk", "pmi"], "max_k": 4}


def texts_for(truth, seed=0):
    chance = random.Random(seed)
    return {key: " ".join(word for word, share in SHARES.items() if chance.random() < share) for key in truth}


def random_trees(seed):
    chance = random.Random(seed)
    reaches = [1, 2, 10, 200]
    return [
        (f"{tree}-{v}", f"{tree}-{chance.randint(max(0, v - reach), v - 1)}", chance.choice([0, 1, 1, 2, 0.3, 9]))
        for tree, reach in enumerate(reaches)
        for v in range(1, 200)
    ]


def questions(truth, seed, repeats=1):
    chance = random.Random(seed)
    return [(chance.choice(sorted(truth)), *rest) for rest in product(KEYWORDS, [1, 3, 4, 25]) for _ in range(repeats)]
