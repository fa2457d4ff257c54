"""A plain proof, from signs alone, that a term never turns as a positive input grows."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from math import prod
from typing import NamedTuple

from safetycase.calc.graph import jumps, terms
from safetycase.calc.graph.terms import Term
from safetycase.calc.numbers import reals
from safetycase.calc.numbers.reals import ONE, Real


class _Shape(NamedTuple):
    """None where it is not known. A sign of 1 allows for 0 too."""

    sign: int | None
    way: int | None


def never_turns(moving: Sequence[Term], variable: Term, values: Mapping[Term, Real]) -> bool:
    """Of the last of the terms that are `moving`. `values` has those that are not as they were."""
    shapes = {variable: _Shape(1, 1)}
    for term in moving:
        constants = [None if o in shapes else values.get(o, o.value) for o in term.operands]
        parts = [
            shapes.get(operand) or _Shape(None if value is None else reals.sign(value), 0)
            for operand, value in zip(term.operands, constants, strict=True)
        ]
        shapes[term] = _shape(term, parts, constants)
    return shapes[moving[-1]].way is not None


def _common(signs: Iterable[int | None]) -> int | None:
    present = set(signs) - {0}
    return None if len(present) > 1 else present.pop() if present else 0


def _times(*signs: int | None) -> int | None:
    known = [each for each in signs if each is not None]
    return prod(known) if 0 in known or len(known) == len(signs) else None


def _shape(term: Term, parts: list[_Shape], constants: list[Real | None]) -> _Shape:
    operation, first, signs = term.operation, parts[0], [part.sign for part in parts]
    match operation:
        case terms.ADD | terms.MIN | terms.MAX | terms.NAMED | terms.POSITIVE | jumps.FLOOR:
            return _Shape(_common(signs), _common(part.way for part in parts))
        case terms.MULTIPLY:
            ways = (
                _times(p.way, *signs[:i], *signs[i + 1 :])
                for i, p in enumerate(parts)
                if p.way != 0
            )
            return _Shape(_times(*signs), _common(ways))
        case terms.RECIPROCAL if first.sign:
            return _Shape(first.sign, _times(first.way, -1))
        case terms.EXP:
            return _Shape(1, first.way)
        case terms.POWER if first.sign == 1 and constants[1] is not None:
            return _Shape(1, _times(first.way, parts[1].sign))
        case terms.POWER if first.sign == 1 and constants[0] is not None:
            return _Shape(1, _times(parts[1].way, reals.compare(constants[0], ONE)))
        case jumps.CHOOSE if constants[0] is not None:
            return parts[1] if constants[0] else parts[2]
    if operation and operation.slopes:
        ways = (_times(s, part.way) for s, part in zip(operation.slopes, parts, strict=True))
        return _Shape(1 if operation.never_negative else None, _common(ways))
    return _Shape(None, None)
