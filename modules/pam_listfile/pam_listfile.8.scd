pam_listfile(8) "Gatehouse" "Gatehouse Manual"

# NAME

pam\_listfile - admit or refuse by a list in a file

# SYNOPSIS

*pam\_listfile.so* *item=*_ITEM_ *sense=allow*|*deny* *file=*_PATH_ [*onerr=succeed*|*fail*] [*apply=*_WHO_] [*quiet*] [*audit*]

# DESCRIPTION

Looks for one fact about the login among the lines of a file. A whole line must match; there are no comments or
patterns. With *sense=deny*, blanks around an entry do not keep it from matching. An item that is unset or empty is
never listed. A line with a NUL byte in it is logged and grants nothing. It serves all four types.

With *item=group* and *sense=deny*, a group that does not exist is logged. One that cannot be looked up refuses all but
root at a local terminal; *pam\_succeed\_if*(8) says when that is seen. With *sense=allow* it is passed over.

# OPTIONS

*item=*_ITEM_
	What the file lists: *user*, *group* (any of the user's), *shell*, *tty* (with or without _/dev/_), *rhost* or
	*ruser*.

*sense=*_SENSE_
	*allow* admits only what is listed; *deny* admits only what is not.

*file=*_PATH_
	The list: a regular file, not a link, not world writable, and of at most 64 MiB.

*onerr=*_RESULT_
	*succeed* or *fail* (the default), when the list is absent or may not be opened, and for the shell of an unknown
	user. An unprotected list always refuses. After *onerr=succeed*, a misspelt argument is logged and its likeliest
	reading applies, except to root at a local terminal; if it has none, everyone passes.

*apply=*_WHO_
	With *item=tty* or *item=rhost*, check only this user, or the members of *@*_GROUP_.

*quiet*
	Log neither a refusal nor an absent list.

*audit*
	Log the name of a refused user who has no account.

# RETURN VALUES

*success* admits, and is the result of setcred. *auth\_err* refuses, also for a list that is unprotected or too long.
*ignore* for a user whom *apply=* leaves out. *service\_err* for an error with *onerr=fail*, and *system\_err*
when a look-up fails.

# EXAMPLES

```
auth required pam_listfile.so item=user sense=deny file=/etc/ftpusers onerr=succeed
```

# SEE ALSO

*pam.conf*(5), *pam\_access*(8), *pamctl*(1)
