pam_usertype(8) "Gatehouse" "Gatehouse Manual"

# NAME

pam\_usertype - test for a system account or a regular one

# SYNOPSIS

@SYNOPSIS@

# DESCRIPTION

A system account has a uid up to 99, the uid 65534, or one from *SYS\_UID\_MIN* to *SYS\_UID\_MAX* in _/etc/login.defs_.
Those default to 101 and to one less than *UID\_MIN*, which defaults to 1000. All other accounts are regular.
A setting that is not a decimal number is logged, and its default stands; quotes and a closing semicolon do no harm.

It serves all four types. With *debug*, it logs its verdict.

# OPTIONS

@OPTIONS@

# RETURN VALUES

*success* if the condition holds and *auth\_err* if not. *user\_unknown* if there is no such account. *service\_err* when
there is no condition. Setcred returns *ignore*.

# FILES

@FILES@

# EXAMPLES

```
account sufficient pam_usertype.so issystem
```

# SEE ALSO

*login.defs*(5), *pam.conf*(5), *pam\_succeed\_if*(8)
