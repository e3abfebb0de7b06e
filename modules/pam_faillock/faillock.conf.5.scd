faillock.conf(5) "Gatehouse" "Gatehouse Manual"

# NAME

faillock.conf - settings of pam\_faillock

# DESCRIPTION

Each line of _/etc/security/faillock.conf_ is _NAME_ or _NAME_ = _VALUE_, and *#* starts a comment. The last line for a
name counts. Times are in seconds, and at most 604800, a week.

No slip refuses a login. Quotes, capitals, a no-break space and a closing *;* are read as meant. A number is read as far
as its digits go, so *15m* is 15 seconds. Any other bad value, an unknown name, and a file that cannot be read or is over
64 MiB are passed over. Each is logged, and is an error of *pamctl check*.

*deny* = _N_
	Lock after _N_ failures. The default is 3, and the most 1000000; 0 never locks.

*fail_interval* = _TIME_
	Count only the failures within this time before the latest. The default is 900.

*unlock_time* = _TIME_
	Lift the lock this long after the failure that set it. The default is 600. With 0 or *never*, only *faillock*(8)
	lifts it.

*even_deny_root*
	Lock root too.

*root_unlock_time* = _TIME_
	The *unlock_time* of root. It has no effect without *even_deny_root*.

*admin_group* = _GROUP_
	Treat its members as root is treated.

*only_guesses*
	Do not count an attempt in which the prompt of Gatehouse's *pam_unix*(8) was cancelled or timed out, and no other
	module stored a password. Do not use it if a later module asks on its own and keeps the answer to itself.

*local_users_only*
	Count and lock only the users of _/etc/passwd_.

*dir* = _DIRECTORY_
	Where the counts are kept. The default is _/var/run/faillock_, which a reboot empties.

*silent*
	Do not tell the user about a lock.

*audit*
	Log the names of unknown users, which may be mistyped passwords.

*no_log_info*
	Do not log that an account has become locked.

*nodelay*
	Do not ask for a delay of two seconds after a failure.

# EXAMPLES

```
deny = 5
unlock_time = 1200
silent
```

# SEE ALSO

*pam_faillock*(8), *faillock*(8)
