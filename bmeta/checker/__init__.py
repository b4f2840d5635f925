"""Checks the rules that users write."""

from bmeta.checker.api import assert_proved, check_file, check_text
from bmeta.checker.scopes import ContextError
from bmeta.checker.verdicts import Verdict

__all__ = ["ContextError", "Verdict", "assert_proved", "check_file", "check_text"]
