"""What `pamctl check` says about namespace.conf."""

import subprocess

import pytest

from support.implementations import ROOT, built

CORPUS = ROOT.parent / "shared/corpus/namespace"


def check(root, config, arguments=""):
    """The lines that report something about pam_namespace's arguments or files."""
    for directory in ("etc/pam.d", "etc/security"):
        (root / directory).mkdir(parents=True, exist_ok=True)
    (root / "etc/pam.d/login").write_text(f"session required pam_namespace.so {arguments}\n")
    if config is not None:
        (root / "etc/security/namespace.conf").write_bytes(config)
    done = subprocess.run([built("bin/pamctl"), "check", "--root", root], text=True, capture_output=True)
    assert done.returncode in (0, 1), done.stderr
    return [line for line in done.stdout.splitlines()
            if "]: " in line and any(mark in line for mark in ("namespace.conf", "[namespace-", "init_timeout"))]


@pytest.mark.parametrize("config, arguments, finding", [
    (b"# fine\n/tmp /inst/ usr\n", "", "namespace.conf:2:13: error[namespace-unknown-method]"),
    (b"/tmp /inst/ usr\n", "ignore_config_error", "warning[namespace-unknown-method]"),
    (b"/tmp /etc/ user\n", "", "error[namespace-open-parent]"),
    (b"/tmp /inst/ user:iscript=/etc/pam.d/login\n", "", "error[namespace-bad-script]"),
    (b"/tmp /inst/ user:iscript=absent\n", "", "warning[namespace-bad-script]"),
    (b"/tmp /inst/ user root\r\n", "", "warning[reads-differently]"),
    (None, "", "error[unreadable-file]"),
    (b"", "unmnt_only unmnt_remnt", "warning[namespace-conflicting-options]"),
    (b"", "init_timeout=0", "error[bad-option-value]"),
])
def test_findings(tmp_path, config, arguments, finding):
    assert [finding in line for line in check(tmp_path, config, arguments)] == [True]


@pytest.mark.parametrize("config, arguments", [
    (b"/tmp /inst/ user\n$HOME $HOME/ user\n", "unmnt_remnt init_timeout=5"),
    (b"/tmp /etc/ user\n", "ignore_instance_parent_mode"),
    (b"/tmp /etc/ user:ignore_instance_parent_mode:iscript=absent:noinit\n", ""),
])
def test_no_findings(tmp_path, config, arguments):
    assert check(tmp_path, config, arguments) == []


@pytest.mark.skipif(not CORPUS.exists(), reason=f"there is no corpus in {CORPUS}")
def test_every_published_file_parses(tmp_path):
    findings = {file.name: check(tmp_path, file.read_bytes()) for file in CORPUS.glob("*.conf")}
    # Their own init scripts are not published with them.
    assert findings and all("there is no script" in line for lines in findings.values() for line in lines), findings
