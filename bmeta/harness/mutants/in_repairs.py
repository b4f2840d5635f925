"""Faults in the search for repairs, each of which offers one that is none."""

from bmeta.harness.mutants.fault import Fault

FAULTS = [
    Fault(
        "repair_loses_its_second_half",
        "decide.abduction.search:abduce",
        "(best, proved))",
        '(best, proved.split(" & ")[0]))',
    ),
    Fault(
        "repair_may_restate_the_rule",
        "decide.abduction.search:_Abduction.__init__",
        "restates(one, comparison)",
        "False",
    ),
    Fault(
        "repair_comes_without_its_guards",
        "checker.repairing:_Repairer.is_proved",
        "is_hopeless(AT_SIGHT):\n            return False",
        "is_hopeless(AT_SIGHT):\n            return True",
    ),
]
