pam_wheel(8) "Gatehouse" "Gatehouse Manual"

# NAME

pam\_wheel - let only a group's members become another user

# SYNOPSIS

*pam\_wheel.so* [*group=*_NAME_] [*deny*] [*trust*] [*root\_only*] [*use\_uid*] [*debug*]

# DESCRIPTION

Checks that the caller belongs to the group *wheel*, or to group 0 if there is no wheel. The caller is the real uid of
the process; no login name, terminal or variable is consulted. A primary group counts.

It serves the auth and account types.

# OPTIONS

*group=*_NAME_
	Use this group.

*deny*
	Refuse the members, and pass everyone else. A group that does not exist is logged. One that cannot be looked up
	refuses every caller but root at a local terminal; *pam\_succeed\_if*(8) says when that is seen.

*trust*
	Return *success* for a caller who passes, which can spare them the password.

*root\_only*
	Check only when the target user has uid 0.

*use\_uid*
	No effect: the real uid is always used.

*debug*
	Log the verdict with both names.

# RETURN VALUES

*ignore*, or *success* with *trust*, for a caller who passes; *perm\_denied* for one who does not. If the group does not
exist, *auth\_err*, or *ignore* with *deny*. *user\_unknown* for an unknown target, *service\_err* for a caller with no
account, and *system\_err* when a look-up fails. Setcred returns *success*.

# EXAMPLES

```
auth sufficient pam_rootok.so
auth required   pam_wheel.so group=sudo
auth required   pam_unix.so
```

# SEE ALSO

*pam.conf*(5), *pam\_succeed\_if*(8), *su*(1)
