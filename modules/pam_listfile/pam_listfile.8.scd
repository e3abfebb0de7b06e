pam_listfile(8) "Gatehouse" "Gatehouse Manual"

# NAME

pam\_listfile - admit or refuse by a list in a file

# SYNOPSIS

@SYNOPSIS@

# DESCRIPTION

Looks for one fact about the login among the lines of a file. A whole line must match; there are no comments or
patterns. With *sense=deny*, blanks around an entry do not keep it from matching. An item that is unset or empty is
never listed. A line with a NUL byte in it is logged and grants nothing. It serves all four types.

Root at a local terminal is not refused by an entry that matches only without its blanks or NUL bytes, nor by a list of
those to refuse that is too long. The last holds only in a program that root runs, so not for a user's *su*(1).

With *item=group* and *sense=deny*, a group that does not exist is logged. One that cannot be looked up refuses all but
root at a local terminal; *pam\_succeed\_if*(8) says when that is seen. With *sense=allow* it is passed over.

Every rule needs *item=*, *sense=* and *file=*. After *onerr=succeed*, a misspelt argument is logged and its likeliest
reading applies, except to root at a local terminal; if it has none, everyone passes.

A refusal is logged with the list's path, and with the line that matched if one did.

# OPTIONS

@OPTIONS@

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
