"""Translation validation: prove that a schedule obeys the machine and means what its input meant.

Nothing here trusts, or imports, the code that made the schedule.
"""

from vliwsched.check.fault import Fault
from vliwsched.check.function import check_function
from vliwsched.check.program import check_program, check_written

__all__ = ["Fault", "check_function", "check_program", "check_written"]
