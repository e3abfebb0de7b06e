pam_faillock(8) "Gatehouse" "Gatehouse Manual"

# NAME

pam\_faillock - lock a user out after too many failures

# SYNOPSIS

@SYNOPSIS@

# DESCRIPTION

Counts each user's failures in a file of the same form as Linux-PAM's, under a lock, so that concurrent attempts do not
lose each other. The file belongs to the user, so that a screen locker can count too.

An *auth* rule says by *preauth*, *authfail* or *authsucc* where it stands. Each refusal is logged with the name of the
user's file.

As an *account* rule it acts as *authsucc*, but only if *preauth* let the user through on the same handle and
*authfail* has not run since. A login by key, or *sudo* without a password, neither lifts a lock nor is stopped by one.

## Where guesses go uncounted

No tally means no lock. If the user's file cannot be made or written, the password alone decides, and each such attempt
is logged: so on a file system that is read-only, full or out of inodes, in a directory with no parent, or with a link in
the file's place. A process that is not root and may not open the file passes in silence. A lock that is already
recorded holds for as long as the file can be read. *pamctl check* reports a directory that cannot take a tally.

*preauth* and *authfail* reserve room for 64 failures in the file, where the file system can. A disk that fills up
afterwards does not stop the counting, unless it copies on write. A user who has not tried to log in since the directory
was emptied has no such room, so keep *dir* on a file system that users cannot fill.

# OPTIONS

The options from *deny* onwards can also stand in *faillock.conf*(5), which the rule overrides. A time is at most 604800
seconds, a week.

@OPTIONS@

# RESULTS

*success*
	The user is not locked.

*auth_err*
	The user is locked.

*ignore*
	*authfail* has done its work, or the user is unknown or cannot be looked up.

*system_err*
	The user's file is there and may hold a lock, but reading it failed, or it stayed locked for 10 seconds. Never for
	a user who cannot be locked out, nor for root without a remote host.

# FILES

@FILES@

# EXAMPLES

Small changes to a lock-out stack can make it count nothing, or let everyone in. This one comes with the source as
_lockout.pam_, and stands in place of _common-auth_:

```
auth  requisite                   pam_faillock.so preauth
auth  [success=1 default=ignore]  pam_unix.so
auth  [default=die]               pam_faillock.so authfail only_guesses
auth  required                    pam_faillock.so authsucc
```

To prove it, or your own, in the service that includes it:

```
pamctl prove login --lockout --only-guesses --requires pam_unix.so
```

The message of *preauth*, and its not asking for a password, show that a locked account exists. To hide that, make the
first rule *required* and *silent*.

# SEE ALSO

*faillock*(8), *faillock.conf*(5), *pam_unix*(8), *pamctl*(1)
