"""The default search: surveys for a large random formula, and the descent for any other."""

from collections.abc import Generator

import numpy as np

from contsat.core.run import Run
from contsat.formulas.clauses import Clauses
from contsat.relaxation.descent.search import descent_rounds, repair_rounds
from contsat.relaxation.surveys.search import LABEL, SurveyParameters, survey_rounds
from contsat.solving.preparation import prepare

_FEWEST_VARIABLES = 700
_LENGTHS = range(3, 9)
_ODD_CLAUSES = 0.05
# Occurrences that fall at random have a variance equal to their mean. Structure has far more.
_MOST_DISPERSION = 1.5
# The bits of freedom that the clauses take from each variable; at the threshold, 0.82 to 1.
_LEAST_LOAD = 0.55


def search_by_shape(parameters: SurveyParameters, run: Run) -> None:
    for _ in rounds_by_shape(parameters, run):
        pass


def rounds_by_shape(parameters: SurveyParameters, run: Run) -> Generator[None, None, None]:
    """Prepare the run and search, pausing many times a second."""
    if not prepare(run):
        return
    # Surveys have no use for a start, so they must wait until it has led nowhere.
    yield from repair_rounds(run)
    if run.budget.exhausted:
        return
    if suits_surveys(run.clauses):
        run.label = run.label and LABEL
        yield from survey_rounds(parameters, run)
    else:
        run.answered_by = "descent"
        yield from descent_rounds(parameters, run)


def suits_surveys(clauses: Clauses) -> bool:
    """Whether the formula is large, hard and as good as random: surveys assume few short cycles."""
    if clauses.variables < _FEWEST_VARIABLES:
        return False
    lengths = clauses.lengths
    counts = np.array([np.count_nonzero(lengths == length) for length in _LENGTHS])
    load = -(counts * np.log2(1 - 0.5 ** np.array(_LENGTHS))).sum() / clauses.variables
    if counts.sum() < (1 - _ODD_CLAUSES) * clauses.size or load < _LEAST_LOAD:
        return False
    occurrences = np.bincount(clauses.literals >> 1, minlength=clauses.variables)
    return bool(occurrences.var() < _MOST_DISPERSION * occurrences.mean())
