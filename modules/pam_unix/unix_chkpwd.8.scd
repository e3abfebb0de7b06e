unix_chkpwd(8) "Gatehouse" "Gatehouse Manual"

# NAME

unix\_chkpwd - check the caller's own password for pam\_unix

# SYNOPSIS

*unix\_chkpwd* _USER_ *nullok*|*nonull*|*chkexpiry*

# DESCRIPTION

*pam_unix*(8) runs _/sbin/unix\_chkpwd_ when the application, such as a screen locker, cannot read _/etc/shadow_. It is
installed setgid *shadow*, or setuid root on a system with no such group. Unless the real uid is 0, _USER_ must be the
name of that uid.

Its protocol is that of Linux-PAM's helper, so either module works with either helper. It is not for other programs,
and refuses a terminal as its input.

*nonull*
	Read a password of at most 511 bytes and a NUL, and check it.

*nullok*
	The same, but accept an account whose password is blank.

*chkexpiry*
	Check the account's dates. Print the days left if the user is to be warned, 0 if the administrator demands a change,
	and otherwise -1.

# EXIT STATUS

A PAM result:

[[ 0
:[ Accepted
|  4
:  Misuse
|  7
:  A wrong password
|  9
:  Another's account, or the shadow entry cannot be had
|  10
:  An unknown user or caller
|  12
:  The password must be changed
|  13
:  The account has expired
|  20
:  The account is valid, but its password is too young to change
|  27
:  The password expired too long ago

# NOTES

Each refusal is logged with its cause. A nosuid mount, *no_new_privs* or a security policy can keep the helper from the
shadow file. It sends no audit record of its own.

# SEE ALSO

*pam_unix*(8), *shadow*(5)
