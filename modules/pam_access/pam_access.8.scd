pam_access(8) "Gatehouse" "Gatehouse Manual"

# NAME

pam\_access - admit or refuse by user and origin

# SYNOPSIS

*pam\_access.so* [_OPTION_...]

# DESCRIPTION

Reads _/etc/security/access.conf_, then the *.conf* files of _/etc/security/access.d_ in the byte order of their names.
The first rule that matches decides, and a login that none matches is admitted. *access.conf*(5) describes the rules.

A file that cannot be read, or has over 64 MiB, refuses those who reach it, except root with no remote host.
A refusal that is due to the origin also goes to the audit system.

It serves all four types.

# OPTIONS

*accessfile=*_PATH_
	Read this file alone. It must exist.

*fieldsep=*_CHARACTERS_
	Any of these separates the fields, in place of the colon.

*listsep=*_CHARACTERS_
	Any of these separates the words of a list, in place of comma, space and tab. With *listsep=,* a name may have a
	blank in it, and blanks around a name are part of it.

*nodefgroup*
	A word without parentheses names a user, and never a group.

*noaudit*
	Send no audit record for a refusal.

*quiet\_log*
	Do not log a refusal. Errors are still logged.

*nodns*
	No effect: the words of a rule are never looked up as host names.

*debug*
	Log which rule decided.

# RETURN VALUES

*success* admits and *perm\_denied* refuses. *user\_unknown* for a name that has no account, *system\_err* when it cannot be
looked up, and *abort* when *accessfile=* cannot be opened. Setcred returns *ignore*.

# EXAMPLES

```
account required pam_access.so nodefgroup
```

# SEE ALSO

*access.conf*(5), *pam.conf*(5), *pamctl*(1)
