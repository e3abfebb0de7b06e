from sandbox import CgroupSandbox

from ..stage import Stage

TITLE = "Sessions and clean logouts, with no daemon"
ORDER = 50
SANDBOX_KIND = CgroupSandbox
SANDBOX = {"library": "ours", "modules": "ours"}
DETACH = '#!/bin/sh\ntrap "" HUP\nsetsid "$@" </dev/null >/dev/null 2>&1 &\n'


def set_options(stage: Stage, options: str) -> None:
    stage.box.write_policy("su", "auth sufficient pam_rootok.so", "account required pam_permit.so",
                           f"session required pam_systemd.so standalone=1 {options}".rstrip())
    stage.show("grep systemd /etc/pam.d/su")


def play(stage: Stage) -> None:
    stage.box.add_user("alice")
    stage.box.write("/usr/local/bin/detach", DETACH, 0o755)

    stage.say("systemd is not running here. A login still gets an id, a control group and a runtime directory:")
    set_options(stage, "")
    stage.show("su alice -c 'echo $XDG_SESSION_ID; tail -n 1 /proc/self/cgroup; df -h $XDG_RUNTIME_DIR'")

    stage.say("By default a detached process, such as tmux, survives the logout and keeps the directory:")
    stage.show("su alice -c 'detach sleep 600'; pamctl sessions; ls /run/user")

    stage.say("With kill-user=1 the last logout ends it, and nothing of alice's is left:")
    set_options(stage, "kill-user=1")
    stage.show("su alice -c true; pamctl sessions; ls /run/user")

    stage.say("A login process that is killed cannot log out:")
    crashing = stage.box.start(["su", "alice", "-c", "detach sleep 600; echo $PPID; exec cat"])
    assert crashing.stdout
    stage.show(f"pamctl sessions; kill -KILL {int(crashing.stdout.readline())}")
    crashing.communicate("")
    stage.show("pamctl sessions")

    stage.say("Anyone's next login does it instead:")
    stage.box.clear_syslog()
    stage.show("su root -c true; pamctl sessions; ls /run/user")
    stage.show_syslog("pam_systemd")
