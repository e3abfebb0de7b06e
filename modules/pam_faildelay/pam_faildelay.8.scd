pam_faildelay(8) "Gatehouse" "Gatehouse Manual"

# NAME

pam\_faildelay - set the delay after a failed authentication

# SYNOPSIS

*auth optional pam\_faildelay.so* [*delay=*_MICROSECONDS_] [*debug*]

# DESCRIPTION

Asks the library to wait before it reports a failure. The longest delay that any module asks for counts, and is varied
at random by up to a quarter.

# OPTIONS

*delay=*_MICROSECONDS_
	The delay. The default is *FAIL_DELAY* in _/etc/login.defs_, which is in seconds, or else none.

*debug*
	Log the delay.

# RESULTS

*ignore*
	Always. A slip in a value is logged: its leading number counts, unless it has none or is past 4,294 seconds.

# EXAMPLES

```
auth optional pam_faildelay.so delay=3000000
```

# SEE ALSO

*pam_fail_delay*(3), *login.defs*(5)
