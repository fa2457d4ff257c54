"""Railway safety cases whose figures are computed, checked and published."""
