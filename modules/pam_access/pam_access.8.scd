pam_access(8) "Gatehouse" "Gatehouse Manual"

# NAME

pam\_access - admit or refuse by user and origin

# SYNOPSIS

@SYNOPSIS@

# DESCRIPTION

Reads _/etc/security/access.conf_, then the *.conf* files of _/etc/security/access.d_ in the byte order of their names.
The first rule that matches decides, and a login that none matches is admitted. *access.conf*(5) describes the rules.

A file that cannot be read, or has over 64 MiB, refuses those who reach it, except root with no remote host.
A refusal is logged with the file and line that decided. One that is due to the origin also goes to the audit system.

It serves all four types.

# OPTIONS

@OPTIONS@

# RETURN VALUES

*success* admits and *perm\_denied* refuses. *user\_unknown* for a name that has no account, *system\_err* when it cannot be
looked up, and *abort* when *accessfile=* cannot be opened. Setcred returns *ignore*.

# FILES

@FILES@

# EXAMPLES

```
account required pam_access.so nodefgroup
```

# SEE ALSO

*access.conf*(5), *pam.conf*(5), *pamctl*(1)
