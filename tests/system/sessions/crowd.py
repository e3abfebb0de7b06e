"""Runs inside a sandbox: logs 20 users in and out, 50 at a time, and prints what happened as JSON."""

import ctypes
import json
import os
import random
import signal
import sys
import time
from pathlib import Path

USERS, SERVICES, AT_A_TIME = 20, 3, 50
libpam = ctypes.CDLL("libpam.so.0")
libpam.pam_getenv.restype = ctypes.c_char_p
conversation = (ctypes.c_void_p * 2)()


def start(service: int, user: int) -> ctypes.c_void_p:
    handle = ctypes.c_void_p()
    assert libpam.pam_start(b"crowd%d" % service, b"user%d" % user, conversation, ctypes.byref(handle)) == 0
    return handle


def log_in_and_out(number: int, log: int) -> None:
    chance = random.Random(number)
    doomed_step = chance.choice(["open", "use", "close"]) if number % 10 == 9 else None

    def begin(step: str) -> None:
        # Nothing handles the alarm, so it ends the process as abruptly as SIGKILL, wherever it has got to.
        if step == doomed_step:
            signal.setitimer(signal.ITIMER_REAL, chance.uniform(0.00001, 0.002))

    handle = start(chance.randrange(SERVICES), chance.randrange(USERS))
    begin("open")
    assert libpam.pam_open_session(handle, 0) == 0, "the open failed"
    session = libpam.pam_getenv(handle, b"XDG_SESSION_ID").decode()
    os.write(log, f"id {session}\n".encode())
    begin("use")
    own_file = Path(libpam.pam_getenv(handle, b"XDG_RUNTIME_DIR").decode(), session)
    own_file.touch(exist_ok=False)
    time.sleep(chance.uniform(0, 0.2))
    assert own_file.exists(), "a live session lost its directory"
    assert Path("/proc/self/cgroup").read_text().endswith(f"/{session}\n"), "a live session lost its group"
    begin("close")
    assert libpam.pam_close_session(handle, 0) == 0, "the close failed"
    if doomed_step:
        signal.pause()


def main() -> None:
    logins = int(sys.argv[1])
    log = os.open("/tmp/crowd.log", os.O_WRONLY | os.O_CREAT | os.O_APPEND)
    # Loads the module once for all the children.
    start(0, 0)
    endings = []
    for number in range(logins):
        if number >= AT_A_TIME:
            endings.append(os.waitstatus_to_exitcode(os.wait()[1]))
        if os.fork() == 0:
            try:
                log_in_and_out(number, log)
            except Exception as error:
                os.write(log, f"failure login {number}: {error!r}\n".encode())
            os._exit(0)
    while len(endings) < logins:
        endings.append(os.waitstatus_to_exitcode(os.wait()[1]))
    lines = [line.split(" ", 1) for line in Path("/tmp/crowd.log").read_text().splitlines()]
    print(json.dumps({"finished": endings.count(0), "killed": endings.count(-signal.SIGALRM),
                      "ids": [text for kind, text in lines if kind == "id"],
                      "failures": [text for kind, text in lines if kind == "failure"]}), flush=True)
    os._exit(0)


if __name__ == "__main__":
    main()
