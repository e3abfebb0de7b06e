pam_mail(8) "Gatehouse" "Gatehouse Manual"

# NAME

pam\_mail - say whether the user has mail

# SYNOPSIS

@SYNOPSIS@

# DESCRIPTION

At login, sets *MAIL* to the user's mail folder, _/var/mail/USER_, and says whether it holds new or old mail. At logout
it unsets *MAIL*. It serves *session* rules, and *auth* rules when credentials are established or deleted.

A file holds new mail if it was changed after it was last read. A directory is a Maildir, with new mail in _new_ and old
mail in _cur_. The folder is examined with the user's rights. Nothing is said of one that does not exist, nor when the
application cannot take on those rights. A malformed option is logged, and is an error of *pamctl check*.

# OPTIONS

@OPTIONS@

# RESULTS

*success*; *user_unknown*; or *ignore* for authenticate and for refreshing credentials.

# EXAMPLES

```
session optional pam_mail.so dir=~/Maildir standard quiet
```

# SEE ALSO

*pam.conf*(5)
