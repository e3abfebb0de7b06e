from ..stage import Stage

TITLE = "A private /tmp for each user"
ORDER = 40
SANDBOX = {"library": "ours", "modules": "ours", "shows_project": False}

CONFIG = """\
/tmp      /tmp-inst/      user:keep=.X11-unix  root
/var/tmp  /var/tmp-inst/  tmpdir               root
"""


def play(stage: Stage) -> None:
    box = stage.box
    box.add_user("alice")
    box.add_user("bob")
    box.write("/tmp/.X11-unix/X0", "")
    box.write("/etc/security/namespace.conf", CONFIG)
    box.append("/etc/pam.d/su", "session required pam_namespace.so\n")

    stage.say("su's policy now ends with pam_namespace, which reads these two lines:")
    stage.show("cat /etc/security/namespace.conf")

    stage.say("alice leaves a file in /tmp. bob's /tmp has only what keep= passes in, and so has the real one:")
    stage.show("su alice -c 'echo plans >/tmp/diary; ls -A /tmp'")
    stage.show("su bob -c 'ls -A /tmp'")
    stage.show("ls -A /tmp")

    stage.say("At her next login it is there again. Her /var/tmp is a tmpdir, which goes at logout:")
    stage.show("su alice -c 'cat /tmp/diary; touch /var/tmp/scratch'")
    stage.show("find /tmp-inst /var/tmp-inst -name .X11-unix -prune -o -print")

    stage.say("A path that a user controls is never followed through a link. The session is refused, with the reason:")
    box.append("/etc/security/namespace.conf", "$HOME/tmp $HOME/.inst/ user root\n")
    stage.show("ln -s /etc ~/tmp", user="bob")
    stage.show("su bob -c true", status=1)
    stage.show_syslog("will not follow")
