pam_faildelay(8) "Gatehouse" "Gatehouse Manual"

# NAME

pam\_faildelay - set the delay after a failed authentication

# SYNOPSIS

@SYNOPSIS@

# DESCRIPTION

Asks the library to wait before it reports a failure. The longest delay that any module asks for counts, and is varied
at random by up to a quarter. It serves the auth type.

# OPTIONS

@OPTIONS@

# RESULTS

*ignore*
	Always. A slip in a value is logged: its leading number counts, unless it has none or is past 4,294 seconds.

# FILES

@FILES@

# EXAMPLES

```
auth optional pam_faildelay.so delay=3000000
```

# SEE ALSO

*pam_fail_delay*(3), *login.defs*(5)
