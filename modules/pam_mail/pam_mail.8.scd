pam_mail(8) "Gatehouse" "Gatehouse Manual"

# NAME

pam\_mail - say whether the user has mail

# SYNOPSIS

*pam\_mail.so* [*dir=*_DIRECTORY_] [*hash=*_DEPTH_] [*standard*] [*empty*] [*quiet*] [*nopen*] [*close*] [*noenv*]
\[*debug*]

# DESCRIPTION

At login, sets *MAIL* to the user's mail folder, _/var/mail/USER_, and says whether it holds new or old mail. At logout
it unsets *MAIL*. It serves *session* rules, and *auth* rules when credentials are established or deleted.

A file holds new mail if it was changed after it was last read. A directory is a Maildir, with new mail in _new_ and old
mail in _cur_. The folder is examined with the user's rights. Nothing is said of one that does not exist, nor when the
application cannot take on those rights. A malformed option is logged, and is an error of *pamctl check*.

# OPTIONS

*dir=*_DIRECTORY_
	The folder is _DIRECTORY/USER_. With *dir=~/*_NAME_, it is _NAME_ in the user's home directory.

*hash=*_DEPTH_
	Put that many directories, named by the first letters of the user's name, before the folder: _/var/mail/a/l/alice_.

*standard*
	Do not name the folder in the message. It implies *empty*.

*empty*
	Also say that there is no mail.

*quiet*
	Speak only of new mail.

*nopen*
	Say nothing at login.

*close*
	Speak at logout too.

*noenv*
	Leave *MAIL* alone.

*debug*
	Log the folder.

# RESULTS

*success*; *user_unknown*; or *ignore* for authenticate and for refreshing credentials.

# EXAMPLES

```
session optional pam_mail.so dir=~/Maildir standard quiet
```

# SEE ALSO

*pam.conf*(5)
