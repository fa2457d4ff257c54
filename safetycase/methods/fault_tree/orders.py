"""Variable orders. The size of a diagram depends on them, and none suits every tree."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from functools import partial

from safetycase.methods.fault_tree.modules import Module, walk


def variable_orders(module: Module) -> list[tuple[int, ...]]:
    """Distinct depth-first orders, the most promising first."""
    uses = Counter(each for node in module.gates.values() for each in node.inputs)
    bits = {each: 1 << bit for bit, each in enumerate(uses) if each not in module.gates}
    for number, node in module.gates.items():
        bits[number] = 0
        for each in node.inputs:
            bits[number] |= bits[each]
    ranks: list[Callable[[int], int]] = [
        lambda each: -uses[each],
        lambda each: bits[each].bit_count(),
        lambda each: -bits[each].bit_count(),
    ]
    walks = (walk(module.gates, module.top, partial(sorted, key=rank)) for rank in ranks)
    return list(dict.fromkeys(tuple(n for n in met if n not in module.gates) for met in walks))
