group.conf(5) "Gatehouse" "Gatehouse Manual"

# NAME

group.conf - extra groups for some logins

# DESCRIPTION

Each line is a rule for *pam\_group*(8). A login that matches the first four fields gets the groups of the fifth.

	_SERVICES_*;*_TERMINALS_*;*_USERS_*;*_TIMES_*;*_GROUPS_

Comments, continued lines and the first four fields are as in *time.conf*(5). _USERS_ may also be one *%*_GROUP_, with no
operator, for the members of that group.

_GROUPS_ are names, separated by commas or blanks.

# ERRORS

A malformed rule grants nothing, and a group that does not exist or cannot be looked up is left out. Both are logged with
file and line, and the other rules still apply. A file that cannot be read grants nothing. It may have 64 MiB.

*pamctl check* reports malformed rules, unknown groups where it can know, and lines that Linux-PAM reads differently.

# EXAMPLES

```
login ; tty* ; %students ; Wk0800-2000 ; audio, video
```

# SEE ALSO

*pam\_group*(8), *time.conf*(5), *pamctl*(1)
