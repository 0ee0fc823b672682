"""The user's weights, which are decimals, and are solved for as whole multiples of a power of ten."""

import math
import numbers
from decimal import Decimal
from fractions import Fraction
from typing import Any

from satmatch.errors import InputError

MAX_DECIMALS = 6
SCALES = [10**digits for digits in range(MAX_DECIMALS + 1)]


def exact(number: Any, what: str) -> Fraction:
    """The number as the decimal that the user wrote."""
    if isinstance(number, bool) or not isinstance(number, numbers.Real | Decimal):
        raise InputError(f"{what} must be a number, not {number!r}")
    if isinstance(number, numbers.Rational):
        return Fraction(int(number.numerator), int(number.denominator))
    if (isinstance(number, Decimal) and number.is_nan()) or not math.isfinite(number):
        raise InputError(f"{what} must be finite, not {number}")
    return Fraction(str(number)) if float(number) else Fraction()  # 1e-999999999 would take hours
