limits.conf(5) "Gatehouse" "Gatehouse Manual"

# NAME

limits.conf - the limits that pam\_limits sets

# SYNOPSIS

_WHO_ *soft*|*hard*|*-* _ITEM_ _VALUE_

_WHO_ *-*

# DESCRIPTION

Blanks separate the fields, and *#* starts a comment. A user may raise a *soft* limit as far as the *hard* one; *-* sets
both. A soft limit above the hard one is lowered to it.

The second form exempts a user, a group or a range from every line, and leaves all their limits as inherited.

# WHO

From the most specific to the least:

_USER_, _MIN_*:*_MAX_, _MIN_*:*, *:*_UID_
	A user by name, or by uid.

*@*_GROUP_, *@:*_GID_, *@*_MIN_*:*_MAX_, *@*_MIN_*:*
	Each member of a group. A range looks only at the primary group.

*%*_GROUP_, *%:*_GID_
	The members of a group, counted together. Only for *maxlogins*.

*%*
	All users, counted together. Only for *maxlogins*.

*\**
	Each user.

Root is limited only by lines with its name or with a uid or gid range that holds 0, and the last of those wins.

The most specific line wins, and the last among equals. A *-* line that loses the soft limit to an earlier line sets
neither limit. For *priority*, *nonewprivs* and *chroot* the last matching line wins, however general.

# ITEMS

Values are whole decimal numbers with no unit. *unlimited*, *infinity* and *-1* mean no limit, except for the last four
items.

*as*, *core*, *data*, *fsize*, *memlock*, *rss*, *stack*
	Address space, core file, data segment, file, locked memory, resident set and stack, in KiB.

*cpu*, *rttime*
	Processor time in minutes; real-time processor time between blocking calls, in microseconds.

*nofile*
	Open files. It is capped at _/proc/sys/fs/nr_open_.

*nproc*, *locks*, *sigpending*
	Processes, file locks and queued signals.

*msgqueue*
	Bytes in POSIX message queues.

*rtprio*
	The highest real-time priority.

*maxlogins*, *maxsyslogins*
	Logins in utmp: the user's (or see *%* above), and everyone's. Root is never refused. Logins at the same moment may not
	see each other. A user has one such limit: the most specific line of either item gives the number, and the last
	matching line decides whose logins are counted.

*nice*
	The best nice value that the user may take, from -20 to 19.

*priority*
	The nice value that the session starts with.

*nonewprivs*
	With 1, no program in the session gains privileges from a set-id bit or file capabilities.

*chroot*
	The session's root directory: an absolute path, with no link that a user could have made.

# MALFORMED LINES

Such a line is logged with its file and number, and is an error of *pamctl check*. The fault itself refuses nobody, but the
line counts as it is read below: *maxlogins "0"* refuses those whom *maxlogins 0* does.

- Quotes around a field, a closing *;* or a word processor's characters are taken away, if the line is then well formed.
- Otherwise a value that starts with a number is that number: _64k_ is 64, and _0x10_ is 0. A negative amount means no
  limit, and any other value of *nonewprivs* is 0.
- A line with a NUL byte is read up to that byte, and exempts nobody. NUL bytes after the last line are no fault.
- Any other malformed line is skipped.

The exception is a *chroot* whose path is not absolute: it refuses the users that it would confine.

A line whose group cannot be looked up is logged and skipped; but a *chroot* line then refuses everyone whom it might
confine. A file may be of 64 MiB.

# EXAMPLES

```
*          soft  core       0
@students  hard  nproc      200
%students  -     maxlogins  40
1000:      soft  nofile     4096
backup     -
```

# SEE ALSO

*pam_limits*(8), *getrlimit*(2), *pamctl*(1)
