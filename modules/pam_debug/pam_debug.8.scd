pam_debug(8) "Gatehouse" "Gatehouse Manual"

# NAME

pam\_debug - return chosen results

# SYNOPSIS

@SYNOPSIS@

# DESCRIPTION

Returns the result that its arguments name for the operation, and shows that argument to the user. With none for the
operation it returns *success*. It serves all four types, and is for trying out a stack.

*pam.conf*(5) lists the results. A word that is none of them is logged and gives *service\_err*.

# OPTIONS

@OPTIONS@

# EXAMPLES

```
auth sufficient pam_debug.so auth=authinfo_unavail
```

# SEE ALSO

*pam.conf*(5), *pamctl*(1)
