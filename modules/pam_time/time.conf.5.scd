time.conf(5) "Gatehouse" "Gatehouse Manual"

# NAME

time.conf - when users may log in

# DESCRIPTION

Each line is a rule for *pam\_time*(8). A login that matches the first three fields is refused outside the fourth.

	_SERVICES_*;*_TERMINALS_*;*_USERS_*;*_TIMES_

*#* starts a comment, and a backslash at the end of a line continues it. Blanks may stand around any word.

Each field is a list of words joined by *&* (and) or *|* (or), which apply from left to right with no precedence. A *!*
before a word negates it.

# NAMES

A name is compared exactly, and may have one *\** that stands for any text. It consists of letters, digits and
*-./:@$+* or the underscore. A terminal is written without _/dev/_; a login that has none has an empty one.

_USERS_ may instead be one *@*_NETGROUP_, with no operator. One that does not exist or cannot be looked up is logged, and
matches nobody: the C library does not tell the two apart.

# TIMES

A word of _TIMES_ is some days and a range, such as *Wk0900-1730*.

The days are *Mo Tu We Th Fr Sa Su*, *Wk* (Monday to Friday), *Wd* (the weekend) and *Al* (all), in any case. A day that
is named twice is taken out again, so *AlFr* is every day but Friday.

A range includes its start but not its end; *0000-2400* is the whole day. If the end is not after the start, the range
runs on into the next day and includes the minute of its end.

The time is that of _/etc/localtime_, or UTC if that is absent or damaged. The variable TZ plays no part.

# ERRORS

A malformed rule is logged with file, line and column. It is read both as Linux-PAM reads it and as it was most likely
meant, and refuses those whom either reading refuses. So *%domain users* stands for the members of that group, *!ann,ben*
for *!ann&!ben*, and *Wk08:00-18:00* for *Wk0800-1800*. Missing times allow no time. A word of _TIMES_ that cannot be made
out may be true or false, and the rule allows the moments that it would allow either way.

Such a rule does not refuse root with no remote host. The exception is a caller whose real uid is not 0, as in *su*(1):
Linux-PAM's reading then holds.

Text that is no rule on any reading is passed over. A line behind *//*, */\**, *REM* or *;* is logged, and has only
Linux-PAM's reading. That is mostly none, but a rule behind *;* still applies: comment it out with *#*.

A byte-order mark, CRLF, a last line with no line end and NUL bytes at the end lose no rule. The file may have 64 MiB.
*pamctl check* reports malformed rules, unknown groups where it can know, and lines that Linux-PAM reads differently.

# EXAMPLES

```
# On the consoles, everyone but root keeps office hours.
login ; tty* ; !root ; Wk0800-1900

# The night shift.
sshd ; * ; ann | ben ; Wk2200-0600 & !Fr2200-0600
```

# SEE ALSO

*pam\_time*(8), *group.conf*(5), *pamctl*(1)
