pam_wheel(8) "Gatehouse" "Gatehouse Manual"

# NAME

pam\_wheel - let only a group's members become another user

# SYNOPSIS

@SYNOPSIS@

# DESCRIPTION

Checks that the caller belongs to the group *wheel*, or to group 0 if there is no wheel. The caller is the real uid of
the process; no login name, terminal or variable is consulted. A primary group counts.

With *deny*, a group that does not exist is logged. One that cannot be looked up refuses every caller but root at a
local terminal; *pam\_succeed\_if*(8) says when that is seen.

It serves the auth and account types.

# OPTIONS

@OPTIONS@

# RETURN VALUES

*ignore*, or *success* with *trust*, for a caller who passes; *perm\_denied* for one who does not. If the group does not
exist, *auth\_err*, or *ignore* with *deny*. *user\_unknown* for an unknown target, *service\_err* for a caller with no
account, and *system\_err* when a look-up fails. Setcred returns *success*.

# EXAMPLES

```
auth sufficient pam_rootok.so
auth required   pam_wheel.so group=sudo
auth required   pam_unix.so
```

# SEE ALSO

*pam.conf*(5), *pam\_succeed\_if*(8), *su*(1)
