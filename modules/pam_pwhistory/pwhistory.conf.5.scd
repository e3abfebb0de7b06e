pwhistory.conf(5) "Gatehouse" "Gatehouse Manual"

# NAME

pwhistory.conf - settings of pam\_pwhistory

# DESCRIPTION

_/etc/security/pwhistory.conf_ need not exist. It has the form of *faillock.conf*(5), and gives defaults for the options
of *pam_pwhistory*(8), other than *conf*, *use_authtok* and *authtok_type*. The rule overrides it.

# EXAMPLES

```
remember = 24
enforce_for_root
```

# SEE ALSO

*pam_pwhistory*(8)
