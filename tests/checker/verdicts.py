from stowline.stowage.checker import assess
from tests.builders import plan_of


def judged(ship, voyage, *legs):
    return assess(ship, voyage, plan_of(*legs))


def named(findings):
    return [(finding.code, finding.booking) for finding in findings]


def faults(ship, voyage, *legs):
    """The code and the booking of each fault of a draft plan."""
    return named(judged(ship, voyage, *legs).faults)
