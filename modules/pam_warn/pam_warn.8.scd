pam_warn(8) "Gatehouse" "Gatehouse Manual"

# NAME

pam\_warn - log a request

# SYNOPSIS

@SYNOPSIS@

# DESCRIPTION

Logs the operation, its flags, and the service, terminal, user, remote user and remote host, at level _notice_. An
item that is unset shows as _<unknown>_; nothing is asked for. It serves all four types and always returns *ignore*.

# OPTIONS

@OPTIONS@

# EXAMPLES

In _/etc/pam.d/other_, to learn which services lack a policy:

```
auth required pam_warn.so
auth required pam_deny.so
```

# SEE ALSO

*pam.conf*(5), *pamctl*(1)
