"""Every tolerance of the simplex method. Absolute ones refer to the scaled model, whose typical number is near 1."""

# While iterating, a bound may be broken, and a reduced cost have the wrong sign, by this much. The room lets the ratio
# tests prefer large pivots. Before an answer is accepted, whatever is left beyond rounding noise is chased down.
PRIMAL_FEASIBILITY = 1e-7
DUAL_FEASIBILITY = 1e-7
TIGHTEST_FEASIBILITY = 1e-17

# A computed entry below this is cancellation, and keeping it would only fill vectors in.
NEGLIGIBLE = 1e-14
# Solves whose result is shown drop nothing but placeholders.
NEGLIGIBLE_IN_ANSWER = 1e-120
# Stands in for an entry that has cancelled, so that "is zero" goes on meaning "is not in the index".
PLACEHOLDER = 1e-150

# A smaller pivot would make the next basis nearly singular. It is taken only if a ray cannot be proved without it.
SMALLEST_PIVOT = 1e-7
LAST_RESORT_PIVOT = 1e-13
# The pivot is computed from its row and from its column. If the two differ by this share, the factors have decayed.
PIVOT_DISAGREEMENT = 1e-7
# With fresh factors there is no better figure to be had, so the two need only roughly agree.
FRESH_DISAGREEMENT = 0.1

# An LU pivot is at least this share of its column's largest entry: the usual balance of fill against growth, and the
# cautious one that follows numerical trouble.
LU_THRESHOLD = 0.1
CAUTIOUS_LU_THRESHOLD = 0.6
# A column with nothing larger left depends on the others.
SINGULAR = 1e-13

# A step shorter than this share of the feasibility tolerance counts as none.
STALL_SHARE = 1e-3
# Large enough to separate ties by several feasibility tolerances, small enough to leave the optimal basis nearly alone.
PERTURBATION = 5e-7
# A candidate must be better by this factor to displace an earlier one, so that rounding does not decide ties, and a
# model gives the same plan in any currency unit.
CLEARLY_BETTER = 1 + 1e-9

# A value is noise if a change of this share in the terms that it is computed from would explain it. For amounts that is
# some twenty roundings, which still tells a tenth of a cent from nothing beside a hundred billion.
AMOUNT_NOISE = 4e-15
PRICE_NOISE = 1e-13
# A tableau entry below this, in the scaled model, limits no sensitivity range.
RANGING_NOISE = 1e-11
# The same for an unscaled entry, as a share of the terms that it is computed from.
RANGING_SHARE = 1e-13

# The check of an answer, on the original data. Each share refers to the sum of the absolute terms of one row or column.
# Any row may be off by ROW_SHARE. It may be off by TYPING_SHARE, which is 1/3 typed to ten places, as long as that is
# under TYPING_AMOUNT in the user's units.
ROW_SHARE = 1e-12
TYPING_SHARE = 1e-9
TYPING_AMOUNT = 1e-6
COLUMN_SHARE = 1e-9
GAP_SHARE = 1e-9
# A number such as 0.1 + 0.2 - 0.3, or a row made of such numbers, has no size of its own to be judged by. An amount or
# a price is dust if it is below this share of the largest one, and below DUST. Dust is no fault, and proves nothing.
DUST_SHARE = 1e-13
DUST = 1e-9
# A ray must prove its point by more than this share of the terms that it sums.
RAY_MARGIN = 1e-14
