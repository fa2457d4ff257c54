"""Which units there are. Sizes are exact."""

from __future__ import annotations

from fractions import Fraction

TIME, LENGTH, MASS = "[time]", "[length]", "[mass]"
TEMPERATURE, CURRENT = "[temperature]", "[current]"
MONEY = "[money "  # and the currency: each is a dimension of its own
ZERO_CELSIUS = Fraction("273.15")

# This list never grows: a name of the case that equals one of these is an error.
FIRST = [
    (TIME, "1/3600000000", "µs μs microsecond microseconds"),
    (TIME, "1/3600000", "ms millisecond milliseconds"),
    (TIME, "1/3600", "s second seconds"),
    (TIME, "1/60", "min minute minutes"),
    (TIME, "1", "h hour hours"),
    (TIME, "24", "d day days"),
    (TIME, "168", "week weeks"),
    (LENGTH, "1/1000", "mm millimetre millimetres millimeter millimeters"),
    (LENGTH, "1/100", "cm centimetre centimetres centimeter centimeters"),
    (LENGTH, "1", "m metre metres meter meters"),
    (LENGTH, "1000", "km kilometre kilometres kilometer kilometers"),
    (MASS, "1/1000", "g gram grams"),
    (MASS, "1", "kg kilogram kilograms"),
    (MASS, "1000", "t tonne tonnes"),
    ("", "1/100", "% percent"),
    ("", "1/1000000", "ppm"),
]

# All below give way to the case's own names and units.
LATER = [
    (TIME, "1/3600000000000", "ns nanosecond nanoseconds"),
    (LENGTH, "1/1000000", "µm μm micrometre micrometres micrometer micrometers"),
    (LENGTH, "1609.344", "mile miles"),
    ("", "1/1000", "‰ permille"),
    (TEMPERATURE, "1", "K kelvin"),
    ("bit", "1", "bit bits"),
    ("bit", "1e3", "kbit"),
    ("bit", "1e6", "Mbit"),
    ("bit", "1e9", "Gbit"),
    ("bit", "8", "byte bytes"),
]
CELSIUS = "°C ℃ degC celsius"

PREFIXES = {
    "n": ("nano", "1e-9"),
    "µ": ("micro", "1e-6"),
    "μ": ("micro", "1e-6"),
    "m": ("milli", "1e-3"),
    "h": ("hecto", "1e2"),
    "k": ("kilo", "1e3"),
    "M": ("mega", "1e6"),
    "G": ("giga", "1e9"),
}
# The powers of kilogram, metre, second and ampere.
DERIVED = {
    "[force]": (1, 1, -2, 0),
    "[pressure]": (1, -1, -2, 0),
    "[energy]": (1, 2, -2, 0),
    "[power]": (1, 2, -3, 0),
    "[voltage]": (1, 2, -3, -1),
    "[resistance]": (1, 2, -3, -2),
    "[frequency]": (0, 0, -1, 0),
    "[speed]": (0, 1, -1, 0),
}
# What it measures, its size in SI units, symbols, long names, and the prefixes that it takes.
PREFIXED = [
    (CURRENT, "1", "A", "ampere amperes", "nµμmk"),
    ("[force]", "1", "N", "newton newtons", "mkM"),
    ("[pressure]", "1", "Pa", "pascal pascals", "hkMG"),
    ("[pressure]", "1e5", "bar", "", "m"),
    ("[energy]", "1", "J", "joule joules", "mkMG"),
    ("[energy]", "1.602176634e-19", "eV", "electronvolt electronvolts", "mkM"),
    ("[power]", "1", "W", "watt watts", "µμmkMG"),
    ("[voltage]", "1", "V", "volt volts", "µμmkM"),
    ("[resistance]", "1", "\u03a9 \u2126", "ohm ohms", "µμmkMG"),
    ("[frequency]", "1", "Hz", "hertz", "mkMG"),
    ("[speed]", "0.44704", "mph", "", ""),
]

# `$` and `¥` each stand for several currencies, so they equal none of the codes.
CURRENCIES = "EUR,€ GBP,£ KRW,₩ $ ¥ USD CHF JPY CNY INR AUD CAD SEK NOK DKK PLN CZK HUF"
CURRENCY_SIGNS = "€£₩$¥"
