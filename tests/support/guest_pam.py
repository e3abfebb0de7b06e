"""Runs the compliance driver in the guest, on either implementation, so that one boot serves both."""

import shlex
from typing import Any, Sequence

from guest import Guest
from sandbox.product import PREFIX
from support.driver import Step, decode, encode
from support.implementations import SYSTEM_LIBRARIES, Implementation, built
from support.pam import SERVICE, Pam, policy_bytes
from support.report import Report

DRIVER = "/usr/local/bin/pam_driver"


def install_side_by_side(guest: Guest, modules: Sequence[str]) -> None:
    """For a guest booted with library="system": ours goes beside Debian's, and replaces nothing."""
    guest.copy_in(built("tests/pam_driver"), DRIVER)
    for path in ["libpam.so.0", "libpam_misc.so.0", *(f"security/{module}.so" for module in modules)]:
        guest.copy_in(built(f"lib/{path}"), f"{PREFIX}/lib/{path}")
    guest.write("/etc/pam.d/other", "")


class GuestPam(Pam):
    def __init__(self, implementation: Implementation, guest: Guest) -> None:
        super().__init__(implementation)
        self.guest = guest

    def run_script(self, stack: str, *steps: Step, before: str = "", wrapper: Sequence[str] = (),
                   **transaction: Any) -> Report:
        """As `run`, in one call to the guest. `before` is a shell script, in a mount namespace of its own."""
        script = [*self._opening_steps(None, **transaction), *steps]
        libraries = f"{PREFIX}/lib" if self.is_ours else SYSTEM_LIBRARIES
        commands = [f"printf %s {shlex.quote(policy_bytes(stack).decode())} >/etc/pam.d/{SERVICE}", before,
                    f"LD_LIBRARY_PATH={libraries} exec {shlex.join([*wrapper, DRIVER])}"]
        result = self.guest.run(["unshare", "--mount", "sh", "-ec", "\n".join(commands)], check=True,
                                stdin="".join(encode(step) + "\n" for step in script))
        return Report([decode(line.encode()) for line in result.stdout.splitlines()], stderr=result.stderr)
