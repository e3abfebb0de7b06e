pam_keyinit(8) "Gatehouse" "Gatehouse Manual"

# NAME

pam\_keyinit - give a session its own kernel keyring

# SYNOPSIS

@SYNOPSIS@

# DESCRIPTION

If the calling thread has only the default session keyring, makes a new one that the user owns, and links the user's
keyring into it. The keys of one session then stay out of the user's other sessions. It serves *session* rules, and
*auth* rules when credentials are established or deleted.

Put it before any module that stores keys. However many rules name it, a PAM handle makes one keyring.

# OPTIONS

@OPTIONS@

# RESULTS

*success*
	Also on a kernel without keyrings, unless *force* is given.

*ignore*
	For authenticate, and for refreshing credentials.

*user_unknown*
	The user has no account.

*session_err*, *cred_err*
	The keyring could not be made.

# EXAMPLES

```
session optional pam_keyinit.so force revoke
```

# SEE ALSO

*session-keyring*(7), *keyctl*(1), *pam.conf*(5)
