"""The command uses the analysis and the switch-over through their front headers alone."""

import re

from support.implementations import ROOT


def test_pamctl_includes_no_other_header_of_theirs():
    included = {header for path in (ROOT / "pamctl").rglob("*.[ch]pp")
                for header in re.findall(r'#include [<"](.*(?:analysis|switchover)/.*)[>"]', path.read_text())}
    assert included == {"analysis/analysis.hpp", "switchover/switchover.hpp"}
