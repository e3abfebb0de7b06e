pam_echo(8) "Gatehouse" "Gatehouse Manual"

# NAME

pam\_echo - show a message

# SYNOPSIS

@SYNOPSIS@

# DESCRIPTION

Shows its arguments, or the file, to the user. It serves all four types, and speaks in authenticate, acct_mgmt,
open_session and the first pass of a password change.

In the text, *%u* is the user, *%U* the remote user, *%h* this host, *%H* the remote host, *%s* the service and *%t*
the terminal. Control characters in those values are shown as escapes. *%* before any other character stands for that
character.

# OPTIONS

@OPTIONS@

# RETURN VALUES

*success* when it spoke. *ignore* in the other operations, under PAM_SILENT, and when the file is absent, empty or
unreadable; the last is logged.

# EXAMPLES

```
password optional pam_echo.so file=/etc/security/password-advice
```

# SEE ALSO

*pam.conf*(5), *pamctl*(1)
