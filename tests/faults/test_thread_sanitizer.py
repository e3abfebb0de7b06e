"""32 threads under ThreadSanitizer, while the policy changes and the process forks."""

import subprocess

import pytest

from support.special_builds import special_build

THREADS, ROUNDS = 32, 40


@pytest.mark.timeout(1800)
def test_there_is_no_race(tmp_path):
    build = special_build("threads", "tests/pam_threads")
    check = f"{build}/tests/pam_relay.so"
    (tmp_path / "notice").write_text("Hello %u\n")
    (tmp_path / "part").write_text(f"auth optional pam_echo.so file={tmp_path}/notice\nauth required {check}\n")
    (tmp_path / "svc").write_text(f"auth requisite {check}\nauth required pam_permit.so\n")
    (tmp_path / "spare").write_text("auth substack part\n-auth optional pam_absent.so\n")
    # A child that is forked as the threads end cannot join them.
    environment = {"PATH": "/usr/bin", "LD_LIBRARY_PATH": build / "lib",
                   "TSAN_OPTIONS": "atexit_sleep_ms=0:report_thread_leaks=0"}
    # The runtime needs a predictable address space.
    run = subprocess.run(["setarch", "--addr-no-randomize", build / "tests/pam_threads", tmp_path, str(THREADS),
                          str(ROUNDS), "churn"], capture_output=True, text=True, env=environment)
    assert (run.returncode, run.stderr) == (0, ""), run.stderr
    right, forks = map(int, run.stdout.split())
    assert right == THREADS * ROUNDS
    assert forks > 0
