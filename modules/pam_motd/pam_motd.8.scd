pam_motd(8) "Gatehouse" "Gatehouse Manual"

# NAME

pam\_motd - show the message of the day

# SYNOPSIS

@SYNOPSIS@

# DESCRIPTION

When a session opens, shows the first of _/etc/motd_, _/run/motd_ and _/usr/lib/motd_ that the user can open. Then it
shows the files in _/etc/motd.d_, _/run/motd.d_ and _/usr/lib/motd.d_, in byte order of their names. A name in an earlier
directory hides the same name in later ones, so a link to _/dev/null_ silences a message. At the end it sets
*MOTD_SHOWN=pam*. It serves *session* rules.

Files are read with the user's rights. One that is over 64 KiB, or is not a regular file, is not shown; a line is
shown up to any NUL byte. Nothing is shown if the application asks for silence, or cannot take on those rights.

# THE DYNAMIC MESSAGE

As on Debian, if _/etc/update-motd.d_ exists, the module first runs its scripts with *run-parts --lsbsysinit*. If all
succeed, their output replaces _/run/motd.dynamic_ in one step; otherwise the earlier one stays. Only a rule with
*motd=/run/motd.dynamic* shows that file.

The scripts run as root in _/_, with umask 022 and no variable but *PATH*. Their standard error is discarded. They have
a minute, and 1 MiB of output.

# OPTIONS

@OPTIONS@

# RESULTS

*ignore*; or *session_err* if the user is unknown.

# FILES

@FILES@

# EXAMPLES

```
session optional pam_motd.so motd=/run/motd.dynamic
session optional pam_motd.so noupdate
```

# SEE ALSO

*motd*(5), *run-parts*(8), *pam.conf*(5)
