pam_deny(8) "Gatehouse" "Gatehouse Manual"

# NAME

pam\_deny - refuse everything

# SYNOPSIS

@SYNOPSIS@

# DESCRIPTION

Fails every operation of all four types: authentication and account checks with *auth_err*, setting credentials with
*cred_err*, password changes with *authtok_err*, and sessions with *session_err*.

# EXAMPLES

In _/etc/pam.d/other_, to shut out services that have no policy:

```
auth    required pam_deny.so
account required pam_deny.so
```

# SEE ALSO

*pam.conf*(5), *pamctl*(1)
