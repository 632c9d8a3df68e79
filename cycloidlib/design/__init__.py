"""Design files, and what is done with them: checks, reports and the designer."""

from cycloidlib.design.checks import check_design
from cycloidlib.design.model import Design, example_text, read_design
from cycloidlib.design.text import DesignFileError

__all__ = ["Design", "DesignFileError", "check_design", "example_text", "read_design"]
