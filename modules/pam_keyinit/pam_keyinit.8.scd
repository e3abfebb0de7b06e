pam_keyinit(8) "Gatehouse" "Gatehouse Manual"

# NAME

pam\_keyinit - give a session its own kernel keyring

# SYNOPSIS

*pam\_keyinit.so* [*force*] [*revoke*] [*debug*]

# DESCRIPTION

If the calling thread has only the default session keyring, makes a new one that the user owns, and links the user's
keyring into it. The keys of one session then stay out of the user's other sessions. It serves *session* rules, and
*auth* rules when credentials are established or deleted.

Put it before any module that stores keys. However many rules name it, a PAM handle makes one keyring.

# OPTIONS

*force*
	Replace any session keyring. The keys of the old one are out of reach from then on.

*revoke*
	When the session closes, revoke the keyring, if this handle made it.

*debug*
	Log the new keyring's number.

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
