pam_time(8) "Gatehouse" "Gatehouse Manual"

# NAME

pam\_time - refuse logins outside their hours

# SYNOPSIS

*pam\_time.so* [*conffile=*_PATH_] [*noaudit*] [*debug*]

# DESCRIPTION

Admits a login if the present moment is within the times of every rule in _/etc/security/time.conf_ that matches its
service, terminal and user. It does not end a session that outlasts them. *time.conf*(5) describes the rules.

A refusal is logged with the rule's place, and goes to the audit system. It serves the account type.

# OPTIONS

*conffile=*_PATH_
	Read this file. It must exist, while the usual one need not.

*noaudit*
	Send no audit record for a refusal.

*debug*
	Log which file is read.

# RETURN VALUES

*success* admits. *perm\_denied* refuses, also for a malformed rule, and when the rules or the time zone cannot be read.
*user\_unknown* when there is no user name.

# EXAMPLES

```
account requisite pam_time.so
```

# SEE ALSO

*time.conf*(5), *pam.conf*(5), *pamctl*(1)
