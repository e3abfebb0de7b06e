pam_succeed_if(8) "Gatehouse" "Gatehouse Manual"

# NAME

pam\_succeed\_if - test the account and the items of a login

# SYNOPSIS

@SYNOPSIS@

# DESCRIPTION

Succeeds if every condition, written _FIELD_ _TEST_ _VALUE_, holds. All are parsed before any is tested, and testing
stops at the first that does not hold. An unknown user shows in the log as _<unknown>_. It serves all four types.

The fields are *user* (or *login*, *name*), *uid*, *gid*, *shell*, *home* (or *dir*, *homedir*), and the items *ruser*,
*rhost*, *tty* and *service*. An unset item is empty. Names of fields and tests may be in any case.

*<*, *<=*, *eq*, *ne*, *>=*, *>* (or *lt*, *le*, *ge*, *gt*)
	Compare numbers, written as in C: a leading 0 is octal and 0x is hexadecimal. An empty field is 0.

*=*, *!=*
	Compare text exactly.

*=~*, *!~* (or *glob*, *noglob*)
	Match a *glob*(7) pattern, in the program's locale. *[^* negates as *[!* does, whatever the environment says.

*in*, *notin*
	Look in a list whose items are separated by colons.

*ingroup*, *notingroup*
	Whether the user is in any group of such a list. With the field *ruser*, the remote user.

	*ingroup* passes over a group that cannot be looked up. *notingroup* logs a group that does not exist, and gives
	*system\_err* for one that cannot be looked up, except to root at a local terminal. So no stack should grant on its
	failure. A group that is not found counts as such while the daemon of sss, ldap or winbind is set up and down. The
	outage of another back end is not seen, nor one that hides only some members of a group.

*innetgr*, *notinnetgr*
	Whether that user, with the remote host if there is one, is in the netgroup. The C library reports a netgroup that
	cannot be looked up as empty, so grant by *innetgr* and not by *notinnetgr*.

# OPTIONS

@OPTIONS@

# RETURN VALUES

*success* if all conditions hold and *auth\_err* if one does not. *user\_unknown* if a field needs an account that does not
exist. *service\_err* for a malformed condition, and *system\_err* when a look-up fails. Setcred returns *ignore*.

# EXAMPLES

```
auth    required                   pam_succeed_if.so quiet user ingroup wheel:sudo
session [success=1 default=ignore] pam_succeed_if.so quiet service in cron:crond
```

# SEE ALSO

*pam.conf*(5), *pam\_usertype*(8), *pamctl*(1)
