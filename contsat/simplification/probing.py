"""Unit propagation, and probing: assume a literal, propagate, and keep only what is proved."""

import math
from itertools import count

import numpy as np

from contsat.formulas.clauses import Clauses
from contsat.runtime.arrays import Bools, Indices, Longs
from contsat.runtime.budget import Budget
from contsat.runtime.jit import kernel
from contsat.simplification.occurrences import Occurrences
from contsat.simplification.pacing import calls

# Probing starts with a credit of work for each literal, up to a ceiling, and earns more as it
# removes variables: the reward is what removing them all would earn for each literal.
_CREDIT = 6
_MOST_CREDIT = 1 << 22
_REWARD = 70

_NONE = 2**32 - 1
_PAUSED, _FINISHED, _REFUTED = range(3)
_HEAD, _TAIL, _FACTS, _PROBE, _BASE, _FAILED, _UNDOING, _TURN, _UNTRIED, _SPENT, _LIMIT = range(11)


def propagate_and_probe(
    clauses: Clauses,
    occurrences: Occurrences,
    true: Bools,
    equal: Indices,
    effort: int,
    budget: Budget,
) -> int | None:
    """Mark proved literals in `true` and equivalences in `equal`. The work done; None if refuted.

    No probe starts after `effort` work, or once probing has used up its credit.
    """
    variables, literals, offsets = clauses
    not_false = offsets[1:] - offsets[:-1]
    units = literals[offsets[(not_false == 1).nonzero()]]
    trail = np.empty(variables, np.uint32)
    facts = np.concatenate((units, trail))
    implied_by = np.full(len(true), _NONE, np.uint32)
    state = np.zeros(_LIMIT + 1, np.int64)
    state[_FACTS], state[_PROBE], state[_UNTRIED] = len(units), _NONE, len(true)
    credit = min(_CREDIT * len(literals), _MOST_CREDIT)
    reward = _REWARD * len(literals) // variables
    # Golden-ratio steps spread the first probes over the whole formula, however it is numbered.
    stride = next(step for step in count(int(0.618 * variables)) if math.gcd(step, variables) == 1)
    arrays = (literals, offsets, *occurrences, true, equal, not_false, trail, facts, implied_by)
    for work in calls(budget):
        outcome = _deduce(*arrays, state, stride, effort, credit, reward, work)
        if outcome != _PAUSED:
            break
    return None if outcome == _REFUTED else int(state[_SPENT])


@kernel
def _deduce(
    literals: Indices,
    offsets: Indices,
    partner_starts: Indices,
    partners: Indices,
    occurrence_starts: Indices,
    occurrences: Indices,
    true: Bools,
    equal: Indices,
    not_false: Indices,
    trail: Indices,
    facts: Indices,
    implied_by: Indices,
    state: Longs,
    stride: int,
    effort: int,
    credit: int,
    reward: int,
    work: int,
) -> int:
    """One literal a step, so that it can pause anywhere, even in a probe that spans the formula.

    `trail[:tail]` is true and `trail[:head]` propagated; from `base` on it rests on the probe.
    `facts` holds proved literals that wait for the probe to be undone. `implied_by` names
    the last probe that implied each literal, which is how a variable's two phases are compared.
    """
    head, tail, spent = state[_HEAD], state[_TAIL], state[_SPENT]
    pause = spent + work
    while spent < pause:
        spent += 1
        probe = state[_PROBE]
        if state[_UNDOING]:
            tail -= 1
            literal = trail[tail]
            false = literal ^ 1
            true[literal] = False
            if tail < head:
                head = tail
                for slot in range(occurrence_starts[false], occurrence_starts[false + 1]):
                    not_false[occurrences[slot]] += 1
                    spent += 1
            if tail == state[_BASE]:
                state[_UNDOING], state[_PROBE] = False, _NONE
            elif not state[_FAILED]:
                if implied_by[literal] == probe ^ 1:
                    facts[state[_FACTS]] = literal
                    state[_FACTS] += 1
                elif implied_by[false] == probe ^ 1 and equal[literal] == literal:
                    equal[literal], equal[false] = probe, probe ^ 1
                    state[_LIMIT] += reward
                implied_by[literal] = probe

        elif head < tail:
            false = trail[head] ^ 1
            head += 1
            if probe == _NONE:
                state[_LIMIT] += reward
            conflict = False
            for slot in range(partner_starts[false], partner_starts[false + 1]):
                literal = partners[slot]
                spent += 1
                if not true[literal]:
                    if true[literal ^ 1]:
                        conflict = True
                        break
                    true[literal] = True
                    trail[tail] = literal
                    tail += 1
            for slot in range(occurrence_starts[false], occurrence_starts[false + 1]):
                clause = occurrences[slot]
                spent += 1
                not_false[clause] -= 1
                if not_false[clause] == 1:
                    for position in range(offsets[clause], offsets[clause + 1]):
                        literal = literals[position]
                        spent += 1
                        if not true[literal ^ 1]:
                            break
                    if true[literal ^ 1]:
                        conflict = True
                    elif not true[literal]:
                        true[literal] = True
                        trail[tail] = literal
                        tail += 1
            if conflict:
                if probe == _NONE:
                    return _REFUTED
                facts[0] = probe ^ 1
                state[_FACTS] = state[_FAILED] = state[_UNDOING] = 1

        elif probe != _NONE:
            state[_UNDOING] = True

        else:
            turn = state[_TURN]
            if turn == 0:
                state[_LIMIT] = spent + credit
            if state[_FACTS]:
                state[_FACTS] -= 1
                literal = facts[state[_FACTS]]
                if true[literal ^ 1]:
                    return _REFUTED
                if true[literal]:
                    continue
                state[_UNTRIED] = len(true)
            elif state[_UNTRIED] and spent < effort and spent < state[_LIMIT]:
                literal = 2 * ((turn >> 1) * stride % len(trail)) + (turn & 1)
                state[_TURN] += 1
                state[_UNTRIED] -= 1
                if true[literal] or true[literal ^ 1] or equal[literal] != literal:
                    continue
                state[_PROBE], state[_BASE], state[_FAILED] = literal, tail, False
            else:
                state[_SPENT] = spent
                return _FINISHED
            true[literal] = True
            trail[tail] = literal
            tail += 1
    state[_HEAD], state[_TAIL], state[_SPENT] = head, tail, spent
    return _PAUSED
