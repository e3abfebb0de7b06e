pam_listfile(8) "Gatehouse" "Gatehouse Manual"

# NAME

pam\_listfile - admit or refuse by a list in a file

# SYNOPSIS

*pam\_listfile.so* *item=*_ITEM_ *sense=allow*|*deny* *file=*_PATH_ [*onerr=succeed*|*fail*] [*apply=*_WHO_] [*quiet*]

# DESCRIPTION

Looks for one fact about the login among the lines of a file. A whole line must match; there are no comments or
patterns. With *sense=deny*, blanks around an entry do not keep it from matching. An item that is unset or empty is
never listed. It serves all four types.

# OPTIONS

*item=*_ITEM_
	What the file lists: *user*, *group* (any of the user's), *shell*, *tty* (with or without _/dev/_), *rhost* or
	*ruser*.

*sense=*_SENSE_
	*allow* admits only what is listed; *deny* admits only what is not.

*file=*_PATH_
	The list: a regular file, not a link, and not world writable.

*onerr=*_RESULT_
	*succeed* or *fail* (the default), when the list is absent or may not be opened, and for the shell of an unknown
	user. Malformed arguments, failed look-ups and an unprotected list always refuse.

*apply=*_WHO_
	With *item=tty* or *item=rhost*, check only this user, or the members of *@*_GROUP_.

*quiet*
	Log neither a refusal nor an absent list.

# RETURN VALUES

*success* admits, and is the result of setcred. *auth\_err* refuses, also for a list that is unprotected or not text.
*ignore* for a user whom *apply=* leaves out. *service\_err* for malformed arguments and *onerr=fail*, and *system\_err*
when a look-up fails.

# EXAMPLES

```
auth required pam_listfile.so item=user sense=deny file=/etc/ftpusers onerr=succeed
```

# SEE ALSO

*pam.conf*(5), *pam\_access*(8), *pamctl*(1)
