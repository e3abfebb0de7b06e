pam_pwhistory(8) "Gatehouse" "Gatehouse Manual"

# NAME

pam\_pwhistory - refuse a password that was used before

# SYNOPSIS

@SYNOPSIS@

# DESCRIPTION

Asks for the new password, unless an earlier module has it, and compares it with the user's current and earlier hashes.
Once it has accepted one, it adds the current hash to the history. Put it before the module that makes the change.
After that module it is too late to refuse: it then only adds the replaced hash, logs a warning and succeeds.

The history has a line _NAME_:_UID_:_COUNT_:_HASH_,_HASH_... for each user, as Linux-PAM's has. It is replaced atomically
under the system's password lock. The application itself must be allowed to read _/etc/shadow_ and write the history.

A history that cannot be read, or is on a read-only file system, fails the first pass, before any module has changed
anything. If writing it fails otherwise, that is logged and the change goes on. Damaged lines and slips in settings are
logged, passed over, and reported by *pamctl check*.

When the module refuses, it withdraws the new password, so that a rule with *use_authtok* cannot store it. A rule
without that option would ask anew; *requisite* prevents that.

# OPTIONS

@OPTIONS@

# RESULTS

*success*
	The password is new.

*maxtries*
	Every try was an old password, or was retyped differently.

*authtok_err*
	No password was given, or the history cannot be read or is on a read-only file system.

*user_unknown*
	There is no such user.

*ignore*
	For *remember=0*.

# FILES

@FILES@

# EXAMPLES

```
password requisite pam_pwhistory.so remember=5 retry=3
password required  pam_unix.so use_authtok yescrypt
```

# SEE ALSO

*pwhistory.conf*(5), *pam_unix*(8)
