pam_unix(8) "Gatehouse" "Gatehouse Manual"

# NAME

pam\_unix - check, age and change local passwords

# SYNOPSIS

@SYNOPSIS@

# DESCRIPTION

## auth

Asks for the password, unless an earlier module has it, and checks it against the hash that NSS gives, by any method of
*crypt*(5). An unknown or locked user is asked like any other, and refused after the work of a real check. A password is
at most 511 bytes long. An ageing suffix after a DES hash, such as *,B.nQ*, is ignored, and *\*NP\** in the passwd
entry refers to the shadow entry.

A process that cannot read _/etc/shadow_ asks *unix_chkpwd*(8), which answers only about the caller's own account. The
application gets no SIGCHLD from this, and its signal handling is not touched.

## account

Applies the dates of *shadow*(5), in UTC. A password holds through the day that *chage*(1) shows for it. An account
whose hash is in the passwd entry does not age.

[[ *From the day*
:[ *Result*
|  last change + maximum - warning + 1
:  *success*, with a warning
|  last change + maximum + 1
:  *new_authtok_reqd*; also if the last change is 0
|  last change + maximum + inactivity + 1
:  *authtok_expired*
|  expiry
:  *acct_expired*

A refusal is logged with the user's line in _/etc/shadow_, if the process can read that file.

## password

Asks for the current password, and up to three times for an acceptable new one. Root gives no current password and is
held to no rule of age, length, history or quality, unless it is changing an expired password for a user who logs in.

Under the lock of *lckpwdf*(3), for which it waits 15 seconds, the current password and the dates are checked again. The
new file is written as _/etc/nshadow_, synced and renamed. It keeps the owner, mode, SELinux label and extended
attributes, and every other line. The user's line gets its nine fields, and a date in it that is no number is emptied.

A failure means that the old password still holds. The module then withdraws the new one from later rules, unless an
earlier module gave it and the failure came before the user's right to the change was confirmed. A second
rule of this module succeeds if the first has stored the same password. Another rule can still fail the stack after the
change; *pamctl check* reports that as *fails-after-change*.

No slip in an option or in _/etc/login.defs_ refuses a change or selects DES. It is read as meant, or else the default
stands; it is logged, and is an error of *pamctl check*.

The application itself must be allowed to write the file: there is no *unix_update* helper for a confined one.

## The new hash

Of the methods that the rule names, the last counts. The default is *ENCRYPT_METHOD* in _/etc/login.defs_, or else
yescrypt. Without *rounds*, the cost is *YESCRYPT_COST_FACTOR* there, or the greater of *SHA_CRYPT_MIN_ROUNDS* and
*SHA_CRYPT_MAX_ROUNDS*, or of the two keys for *BCRYPT*.

## Quality

Ignoring case, *obscure* refuses a palindrome; the old password, reversed or rotated; and one that is fewer than three
edits from it. It also requires 8 characters, less one for each kind beyond the first of digits, capitals, small letters
and others.

The option acts only on a system whose Linux-PAM has these checks in its own _pam\_unix.so_. Debian 12's has not; use
*pam_pwquality*(8) there.

## session

Logs that a session was opened or closed.

# OPTIONS

@OPTIONS@

# RESULTS

*auth_err*
	The password is wrong, or the account has none that could be right.

*maxtries*
	The third or a later failure in a row for one user on one handle.

*user_unknown*
	There is no such user; for a change, none in _/etc/passwd_.

*authinfo_unavail*
	The shadow entry is missing or out of reach. The log says why.

*authtok_err*
	A prompt got no answer, or the change was refused or could not be written.

*try_again*
	The new password was retyped differently.

*authtok_lock_busy*
	The lock could not be taken.

# FILES

@FILES@

# EXAMPLES

```
auth     required pam_unix.so
account  required pam_unix.so
password required pam_unix.so obscure yescrypt
session  required pam_unix.so
```

# SEE ALSO

*unix_chkpwd*(8), *pam_faillock*(8), *pam_pwhistory*(8), *shadow*(5), *login.defs*(5)
