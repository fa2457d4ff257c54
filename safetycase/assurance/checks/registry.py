"""Every check that an evaluated case is put through. A new one is a file here, and a line below."""

from __future__ import annotations

from collections.abc import Callable

from safetycase.assurance.checks.answers import check_answers
from safetycase.assurance.checks.borrowed_rates import check_borrowed_rates
from safetycase.assurance.checks.comments import check_comments
from safetycase.assurance.checks.distributions import check_distributions
from safetycase.assurance.checks.gaps import check_gaps
from safetycase.assurance.checks.hazard_record import check_hazard_record
from safetycase.assurance.checks.inheritance import check_inheritance
from safetycase.assurance.checks.labels import check_labels
from safetycase.assurance.checks.links import check_links
from safetycase.assurance.checks.loose_links import check_loose_links
from safetycase.assurance.checks.multiplied_means import check_multiplied_means
from safetycase.assurance.checks.placements import check_placements
from safetycase.assurance.checks.prose_links import check_prose_links
from safetycase.assurance.checks.related import check_carried_limits
from safetycase.assurance.checks.requirements import check_requirements, check_runs
from safetycase.assurance.checks.shared_targets import check_shared_targets
from safetycase.assurance.checks.unset_names import check_unset_names
from safetycase.assurance.checks.worst_levels import check_levels, check_ratings
from safetycase.assurance.evaluated import EvaluatedCase

# Links come before gaps, since a dead one would show as a gap too.
CHECKS: tuple[Callable[[EvaluatedCase], None], ...] = (
    check_answers,
    check_links,
    check_runs,
    check_placements,
    check_prose_links,
    check_labels,
    check_levels,
    check_ratings,
    check_carried_limits,
    check_unset_names,
    check_distributions,
    check_borrowed_rates,
    check_multiplied_means,
    check_inheritance,
    check_gaps,
    check_loose_links,
    check_hazard_record,
    check_requirements,
    check_shared_targets,
    check_comments,
)
