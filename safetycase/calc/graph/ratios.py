"""Operations that jump wherever the ratios of their last operands change.

No search can find all such jumps, so what moves those ratios is judged by the operation's ceiling.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Sequence

from safetycase.calc.graph import terms
from safetycase.calc.graph.rewriting import rewritten
from safetycase.calc.graph.terms import Operation, Term
from safetycase.words import say

JUMPS = say("the mean of a fault tree jumps as some of its test intervals move against the others")
_DEEPEST = 50


def keep_ratios(
    operands: Sequence[Term], moves: Callable[[Term], bool], inputs: Collection[Term] = ()
) -> bool:
    """Whether none moves, or all are fixed multiples of one term."""

    def base(term: Term, depth: int) -> Term | None:
        if not moves(term):
            return None
        if term in inputs or depth > _DEEPEST:
            return term
        moving = [each for each in term.operands if moves(each)]
        if term.operation in (terms.NAMED, terms.MULTIPLY) and len(moving) == 1:
            return base(moving[0], depth + 1)
        if term.operation is terms.MAX and len(moving) == len(term.operands) and depth < 4:
            bases = {base(each, depth + 1) for each in moving}
            return bases.pop() if len(bases) == 1 else term
        return term

    return len({base(operand, 0) for operand in operands}) == 1


def steadied(
    operation: Operation, operands: list[Term], moves: Callable[[Term], bool]
) -> tuple[Operation, list[Term]]:
    """Without those last operands, where their ratios stay."""
    if operation.ratios:
        own, last = operands[: -operation.ratios.operands], operands[-operation.ratios.operands :]
        if all(each.value for each in last) and keep_ratios(last, moves):
            return operation.ratios.steady(*(each.value for each in last)), own
    return operation, operands


def jumping(order: Sequence[Term], variable: Term) -> list[Term]:
    """The terms that jump as the variable moves, and the statistics of such terms."""
    found = [
        (term, operation)
        for term in order
        if (operation := term.operation) and (operation.ratios or operation.taken_of)
    ]
    moving = {variable, *terms.affected(order, [variable])} if found else set()

    def jumps(term: Term, operation: Operation) -> bool:
        if operation.ratios:
            last = term.operands[-operation.ratios.operands :]
            return not keep_ratios(last, moving.__contains__, [variable])
        inner = terms.in_order(operation.taken_of[:1] if operation.taken_of else ())
        return term in moving and bool(jumping(inner, variable))

    return [term for term, operation in found if term is not variable and jumps(term, operation)]


def may_jump(order: Sequence[Term]) -> bool:
    """Whether some input could move the ratios of one of these terms."""
    return any(
        len(set(map(terms.unnamed, term.operands[-term.operation.ratios.operands :]))) > 1
        for term in order
        if term.operation and term.operation.ratios
    )


def at_ceilings(
    roots: Sequence[Term], raised: Collection[Term], kept: Collection[Term]
) -> list[Term]:
    """The roots with the ceiling in place of each `raised` term. Raises `Undefined`."""
    done = {term: term for term in kept}

    def make(term: Term) -> Term:
        operands, operation = tuple(done[each] for each in term.operands), term.operation
        if operation and term in raised:
            return terms.apply(operation.ceiling or operation, *operands)
        return (
            terms.apply(operation, *operands) if operation and operands != term.operands else term
        )

    return [rewritten(root, done, make) for root in roots]
