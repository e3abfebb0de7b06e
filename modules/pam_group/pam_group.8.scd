pam_group(8) "Gatehouse" "Gatehouse Manual"

# NAME

pam\_group - grant groups by service, terminal, user and time

# SYNOPSIS

@SYNOPSIS@

# DESCRIPTION

When credentials are established or reinitialised, adds to the calling process the groups that
_/etc/security/group.conf_ grants to this login. The groups that it has already stay. *group.conf*(5) describes the
rules; without the file there are none.

A user who has a group once can keep it, by leaving a setgid program or a running process behind. Mount what users can
write to with *nosuid*.

It serves the auth type, checks no credential, and has no options.

# RETURN VALUES

Authenticate returns *ignore*. Setcred returns *success*; or *cred\_err*, with nothing granted, when the file has over
64 MiB or the process may not change its groups. *user\_unknown* when there is no user name.

# FILES

@FILES@

# EXAMPLES

```
auth optional pam_group.so
```

# SEE ALSO

*group.conf*(5), *pam.conf*(5), *pamctl*(1)
