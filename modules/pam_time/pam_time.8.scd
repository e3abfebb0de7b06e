pam_time(8) "Gatehouse" "Gatehouse Manual"

# NAME

pam\_time - refuse logins outside their hours

# SYNOPSIS

@SYNOPSIS@

# DESCRIPTION

Admits a login if the present moment is within the times of every rule in _/etc/security/time.conf_ that matches its
service, terminal and user. It does not end a session that outlasts them. *time.conf*(5) describes the rules.

A refusal is logged with the rule's place, and goes to the audit system. It serves the account type.

# OPTIONS

@OPTIONS@

# RETURN VALUES

*success* admits. *perm\_denied* refuses, also when the file cannot be read or has over 64 MiB, except for root with no
remote host. *user\_unknown* when there is no user name.

# FILES

@FILES@

# EXAMPLES

```
account requisite pam_time.so
```

# SEE ALSO

*time.conf*(5), *pam.conf*(5), *pamctl*(1)
