faillock.conf(5) "Gatehouse" "Gatehouse Manual"

# NAME

faillock.conf - settings of pam\_faillock

# DESCRIPTION

Each line of _/etc/security/faillock.conf_ is _NAME_ or _NAME_ = _VALUE_, and *#* starts a comment. The names are the
options of *pam_faillock*(8), other than *preauth*, *authfail*, *authsucc* and *conf*. The last usable line for a name
counts, and the rule overrides it.

Quotes, capitals, a no-break space and a closing *;* are read as meant. A number is read as far as its digits go, so
*15m* is 15 seconds. A negative *deny* is 0, and one that is too great is the greatest. Any other bad value, an unknown
name, and a file that cannot be read or is over 64 MiB are passed over. Each is logged, and is an error of
*pamctl check*.

No slip is itself a reason to refuse a login. But a line that is read as meant has its effect, also where Linux-PAM
ignores it: *even_deny_root;* lets root be locked out, even at the console.

A name that takes no value is on whatever follows it, as on Linux-PAM; to turn it off, remove the line. If the name is
misspelt too, as in *EVEN_DENY_ROOT = no*, only a value that means yes turns it on.

# EXAMPLES

```
deny = 5
unlock_time = 1200
silent
```

# SEE ALSO

*pam_faillock*(8), *faillock*(8)
