from ..stage import Stage

TITLE = "Debian's own su, on Gatehouse"
ORDER = 10
SANDBOX = {"library": "ours", "modules": "ours"}


def play(stage: Stage) -> None:
    stage.box.add_user("alice", "correct horse")
    bob = stage.box.add_user("bob")

    stage.say("su is unmodified, and so is /etc/pam.d. The library that it loads is ours:")
    stage.show("realpath $(ldd /bin/su | grep -o '/.*libpam[^ ]*')")

    stage.say("bob guesses at alice's password. The log names the rule that refused him:")
    stage.show("su alice -c id", user=bob, secrets={"Password: ": "a guess"}, status=1)
    stage.show_syslog("refused")

    stage.say("With the right password he gets in:")
    stage.show("su alice -c id", user=bob, secrets={"Password: ": "correct horse"})

    stage.say("pamctl runs the same policy and traces each rule. First the wrong password, then the right one:")
    trace = "pamctl run su alice authenticate acct_mgmt --trace"
    stage.show(trace, user="alice", secrets={"Password: ": "a guess"}, status=1)
    stage.show(trace, user="alice", secrets={"Password: ": "correct horse"})
