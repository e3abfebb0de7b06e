pam_loginuid(8) "Gatehouse" "Gatehouse Manual"

# NAME

pam\_loginuid - tell the audit system whose login this is

# SYNOPSIS

*pam\_loginuid.so* [*require_auditd*]

# DESCRIPTION

Sets the login uid of the calling thread, which every process of the session inherits and every audit record carries.
It serves *session* rules, and *account* rules for applications that open no session.

Use it where users enter the system, as in *login*, *sshd* and *cron*. Leave it out of *su* and *sudo*, so that records
keep naming the person who logged in.

# OPTIONS

*require_auditd*
	Refuse the session unless an audit daemon is registered with the kernel. On a kernel without audit, that is logged
	and the option has no effect.

# RESULTS

*success*
	The login uid is the user's.

*ignore*
	The kernel keeps no login uid, or will not set it inside this user namespace.

*session_err*
	Any other failure, an unknown user included.

# EXAMPLES

```
session required pam_loginuid.so
```

# SEE ALSO

*auditd*(8), *pam.conf*(5)
