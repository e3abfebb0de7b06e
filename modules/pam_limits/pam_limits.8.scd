pam_limits(8) "Gatehouse" "Gatehouse Manual"

# NAME

pam\_limits - set a session's resource limits

# SYNOPSIS

@SYNOPSIS@

# DESCRIPTION

When a session opens, sets the limits of the calling process, which the session inherits, and refuses a user who has too
many logins, logging the line that sets their number. It serves *session* rules.
It reads _/etc/security/limits.conf_, which must exist, and then
_/etc/security/limits.d/\*.conf_ in byte order; see *limits.conf*(5).

As on Debian, a limit that no line gives is reset to that of process 1, with a soft limit on open files of at most 1024.
So the caller of *su*(1) does not choose the limits of another user's session. If _/proc/1/limits_ cannot be read, such
limits stay as they are.

A hard limit that the process may not raise that far, as in most containers, is set as high as it can be, and a warning
is logged. A priority that it may not raise is logged and left. A limit that cannot be lowered refuses the session.

A directory or a device in place of a file, and a _limits.d_ that cannot be listed, are logged and passed over. If utmp
cannot be read, that is logged and no other login is counted.

# OPTIONS

@OPTIONS@

# RESULTS

*success*
	The limits were set, or the user is exempt.

*perm_denied*
	Too many logins; a limit or priority that could not be lowered; or a *chroot* that could not be made, or whose group
	could not be looked up.

*service_err*
	A file is missing, cannot be read, or is over 64 MiB.

*user_unknown*, *session_err*
	The user has no account, or the application has named none.

# FILES

@FILES@

# EXAMPLES

```
session required pam_limits.so
```

# SEE ALSO

*limits.conf*(5), *getrlimit*(2), *pamctl*(1)
