from ..stage import Stage

TITLE = "pamctl catches a mistake before anyone logs in with it"
ORDER = 20
SANDBOX = {"library": "ours", "modules": "ours"}


def play(stage: Stage) -> None:
    stage.say("Debian's policy as installed is sound, and pamctl says who gets through su:")
    stage.show("pamctl check")
    stage.show("pamctl explain su --type auth")

    stage.say("An administrator takes a copy, and tidies away a rule that seems to do nothing but fail:")
    stage.show("cp -r /etc/pam.d /tmp/new && sed -i '/^auth.*pam_deny/d' /tmp/new/common-auth")

    stage.say("The copy is well formed, and would let anyone in with any password:")
    stage.show("pamctl check --confdir /tmp/new", status=1)

    stage.say("diff shows a login that the edit decides differently:")
    stage.show("pamctl diff /etc/pam.d /tmp/new su", status=1)

    stage.say("For the policy in use, prove tries every result of every rule:")
    stage.show("pamctl prove su --any-of pam_unix.so,pam_rootok.so")
