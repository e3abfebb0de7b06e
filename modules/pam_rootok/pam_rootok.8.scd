pam_rootok(8) "Gatehouse" "Gatehouse Manual"

# NAME

pam\_rootok - succeed when root is the caller

# SYNOPSIS

@SYNOPSIS@

# DESCRIPTION

Succeeds if the real uid of the calling process is 0, so a setuid program that a user started does not count. Where
SELinux is enforcing, the context that started the program also needs the permission *passwd:rootok*.

It serves the auth, account and password types.

# OPTIONS

@OPTIONS@

# RETURN VALUES

*success* for root, and always in setcred. *auth\_err* otherwise.

# EXAMPLES

```
auth sufficient pam_rootok.so
auth required   pam_unix.so
```

# SEE ALSO

*pam.conf*(5), *su*(1)
