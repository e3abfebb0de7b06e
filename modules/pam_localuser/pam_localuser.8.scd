pam_localuser(8) "Gatehouse" "Gatehouse Manual"

# NAME

pam\_localuser - require a line in the local password file

# SYNOPSIS

@SYNOPSIS@

# DESCRIPTION

Succeeds if _/etc/passwd_ itself has a line for the user. It does not ask the name service, so it tells local users from
those of a directory. It serves all four types.

# OPTIONS

@OPTIONS@

# RETURN VALUES

*success* for a listed user, and always in setcred. *perm\_denied* for any other. *service\_err* for an empty name, one of
more than 8,190 bytes, or a file that cannot be read.

# EXAMPLES

```
account sufficient pam_localuser.so
account required   pam_succeed_if.so user ingroup staff
```

# SEE ALSO

*pam.conf*(5), *passwd*(5)
