pam_env(8) "Gatehouse" "Gatehouse Manual"

# NAME

pam\_env - set and unset environment variables

# SYNOPSIS

@SYNOPSIS@

# DESCRIPTION

Changes the PAM environment, which the application passes to the session. It serves *auth* rules (in setcred) and
*session* rules (on opening), and reads three files in turn. *pam_env.conf*(5) gives their forms.

. _/etc/security/pam_env.conf_. If this is absent, no file is read and the result is *ignore*.
. _/etc/environment_, if it is there.
. _~/.pam\_environment_, only with *user_readenv=1*.

A line that cannot be understood, holds a NUL byte or makes too large a value is logged with its file and number, and
skipped. *pamctl check* finds such lines beforehand. A file that cannot be opened is logged and counts as absent; a
directory counts as empty. For *readenv=* and *user_readenv=*, a value that is no number, even _yes_, is logged and read
as 0.

# OPTIONS

@OPTIONS@

# THE USER'S FILE

It is opened with the user's rights, and must be a regular file of at most 64 KiB; any other is logged and passed over.
It is not read when the application cannot take on those rights. It cannot change *XDG_SEAT* or *XDG_VTNR*,
and the commands of *pam_exec*(8) do not see its changes.

# RESULTS

*success*
	The files were applied.

*ignore*
	The first file is absent or unreadable; or the operation is authenticate.

*abort*
	One of the first two files is over 64 MiB.

*service_err*
	The rule's type is *account* or *password*.

# EXAMPLES

```
session required pam_env.so
session required pam_env.so envfile=/etc/default/locale
```

# SEE ALSO

*pam_env.conf*(5), *pam.conf*(5), *pamctl*(1)
