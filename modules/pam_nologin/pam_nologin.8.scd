pam_nologin(8) "Gatehouse" "Gatehouse Manual"

# NAME

pam\_nologin - keep users out during maintenance

# SYNOPSIS

@SYNOPSIS@

# DESCRIPTION

While _/var/run/nologin_ or _/etc/nologin_ exists, shows its text and refuses everyone whose uid is not 0. A notice that
cannot be read is logged, and refuses the same users. One in a directory that is closed to the caller does not count.
A refusal is logged with the notice's path. Nothing is shown under PAM\_SILENT.

It serves the auth and account types. Put it before any *sufficient* rule.

# OPTIONS

@OPTIONS@

# RETURN VALUES

*ignore* when there is no notice, for root, and in setcred. With a notice, *auth\_err*, or *user\_unknown* for a name that
has no account. *system\_err* when the account cannot be looked up.

# FILES

@FILES@

# EXAMPLES

```
auth requisite pam_nologin.so
```

# SEE ALSO

*nologin*(5), *pam.conf*(5)
