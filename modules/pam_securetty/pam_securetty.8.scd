pam_securetty(8) "Gatehouse" "Gatehouse Manual"

# NAME

pam\_securetty - admit root only on secure terminals

# SYNOPSIS

@SYNOPSIS@

# DESCRIPTION

Admits a user with uid 0 only if the terminal, without _/dev/_, is a whole line of _/etc/securetty_, or is a kernel
console: one named by *console=* in _/proc/cmdline_ or in _/sys/class/tty/console/active_. Other users always pass, and
unknown names are checked as root is.

Without _/etc/securetty_ every terminal is secure. If it exists, it must be a regular file of at most 64 MiB that is
not world writable. A line with a NUL byte in it is logged and passed over.

It serves the auth and account types. Put it before any *sufficient* rule.

# OPTIONS

@OPTIONS@

# RETURN VALUES

*success* as above, and always in setcred. On another terminal, *auth\_err*, or *user\_unknown* for an unknown name.
*auth\_err* also for a list that is unprotected or too long. *service\_err* when the application named no terminal or the
list cannot be read.

# FILES

@FILES@

# EXAMPLES

```
auth requisite pam_securetty.so
```

# SEE ALSO

*pam.conf*(5), *pam\_access*(8), *securetty*(5)
