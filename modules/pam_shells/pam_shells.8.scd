pam_shells(8) "Gatehouse" "Gatehouse Manual"

# NAME

pam\_shells - require a valid login shell

# SYNOPSIS

@SYNOPSIS@

# DESCRIPTION

Admits a user whose shell is a whole line of _/etc/shells_. An account with no shell has _/bin/sh_. The list must be a
regular file of at most 64 MiB that is not world writable. A line with a NUL byte in it is logged and passed over.

It serves the auth and account types, and has no options.

# RETURN VALUES

*success* for a listed shell, and always in setcred. *auth\_err* for another shell, an unknown user, and a list that is
absent, unprotected or too long. *service\_err* when the user's name or the list cannot be read, and *system\_err* when the
account cannot be looked up.

# FILES

@FILES@

# EXAMPLES

```
auth required pam_shells.so
```

# SEE ALSO

*pam.conf*(5), *shells*(5)
