"""Searches that take one thread a quarter to half of a minute."""

EGGHOLDER = (
    "-sum((x[1:] + 47)*sin(sqrt(abs(x[1:] + 47 + x[:-1]/2)))"
    " + x[:-1]*sin(sqrt(abs(x[:-1] - x[1:] - 47))))"
)
WAVES = "sin(9*x[:-1]) + x[1:]/8 == cos(7*x[1:]), sin(3*sum(x)) == 0.3"

SEARCHES = {
    "Eggholder": f"minimize {EGGHOLDER} for x[7] in [-512, 512] with tol=1e-8",
    "coupled waves": f"solve {WAVES} for x[6] in [-1.1, 1.1] with tol=1e-9",
    "fast sine": "integrate sin(x)^2 for x in [0, 2.5e7*pi] with tol=1e-7",
}
