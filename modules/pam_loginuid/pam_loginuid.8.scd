pam_loginuid(8) "Gatehouse" "Gatehouse Manual"

# NAME

pam\_loginuid - tell the audit system whose login this is

# SYNOPSIS

@SYNOPSIS@

# DESCRIPTION

Sets the login uid of the calling thread, which every process of the session inherits and every audit record carries.
It serves *session* rules, and *account* rules for applications that open no session.

Use it where users enter the system, as in *login*, *sshd* and *cron*. Leave it out of *su* and *sudo*, so that records
keep naming the person who logged in.

# OPTIONS

@OPTIONS@

# RESULTS

*success*
	The login uid is the user's.

*ignore*
	The kernel keeps no login uid, or will not set it inside this user namespace.

*session_err*
	Any other failure, an unknown user included.

# FILES

@FILES@

# EXAMPLES

```
session required pam_loginuid.so
```

# SEE ALSO

*auditd*(8), *pam.conf*(5)
