access.conf(5) "Gatehouse" "Gatehouse Manual"

# NAME

access.conf - who may log in from where

# DESCRIPTION

Each line is a rule for *pam\_access*(8), and the first that matches decides:

	_PERMISSION_*:*_USERS_*:*_ORIGINS_

_PERMISSION_ is *+* to admit or *-* to refuse, in the first column. The other two are lists of words, separated by blanks
or commas; _ORIGINS_ runs to the end of the line, so it may hold colons. _A_ *EXCEPT* _B_ matches what _A_ does and _B_
does not, and _B_ may have an *EXCEPT* of its own. Case matters only in the names of groups and netgroups.

A line that starts with *#* is a comment. Later in a line, *#* is an ordinary character.

# USERS

*ALL*
	Everyone.

_NAME_
	That user; or, without *nodefgroup*, the members of that group.

*(*_GROUP_*)*
	The members of the group, and the users whose primary group it is.

*@*_NETGROUP_, *@@*_NETGROUP_
	The users of a netgroup; with *@@*, only those whom it lists for this machine's host name.

_WORD_*@*_HOST_
	Any of the above, but only on a machine whose host name matches the origin _HOST_. So a user whose own name has an
	*@* in it must be named through a group.

# ORIGINS

The origin of a login is its remote host. If it has none, it is its terminal without _/dev/_, or failing that its
service.

*ALL*
	Every origin.

*LOCAL*
	A login with no remote host.

_NAME_
	The host, terminal, display or service of that name, compared as text. A terminal's name (*tty1*, *ttyS0*, *hvc0*,
	*pts/2*, *:0*, *console*, *cron*, *crond*) never admits a remote host that calls itself so.

*.*_DOMAIN_
	A remote host whose name ends so.

*@*_NETGROUP_
	A remote host of the netgroup.

_ADDRESS_, _ADDRESS_*/*_BITS_, _ADDRESS_*/*_MASK_
	A remote host with an IPv4 or IPv6 address in that network. *192.0.2.* is short for *192.0.2.0/24*. An IPv4 network
	also holds its IPv4-mapped addresses.

Only the remote host is ever resolved: when the application gave its name, and a rule has an address to compare. *UNKNOWN*,
which sshd gives when it runs on a pipe, is not resolved and is in no network.

# ERRORS

Every fault is logged with its file and line. No fault in a refusal, and no look-up that fails for one, refuses root
when there is no remote host. The exception is a caller whose real uid is not 0, as in *su*(1): a refusal that matches word
for word then holds.

A malformed line is read both word for word and as it was most likely meant. A refusal holds for those whom either
reading matches: *-:bob* refuses bob from anywhere, and *-:ALL:192.0.2.0/33* refuses *192.0.2.\**. A grant admits only
those whom both readings match, and nobody if it lacks a field or its *+* is not in the first column.

A line that does not start with a sign is passed over, as *; -:ALL:ALL*, *deny:bob:ALL* and *root:ALL* are. The sign may be
indented or a typographic dash, and it or the whole line may be in quotes. *-::ALL*, which names nobody, is passed over too.

If a group or the remote host cannot be looked up and the answer depends on it, a grant is passed over and a refusal
holds. A _NAME_ that has an account is then taken for that user alone. An outage of sss, ldap or winbind counts as a
failed look-up only for a *(*_GROUP_*)* in parentheses.

Nobody is in a group or netgroup that does not exist. Where that lets someone in, as in a refusal, it is logged. The C
library reports a netgroup that cannot be looked up in the same way, so admit a netgroup and refuse the rest, rather than
refusing a netgroup.

A byte-order mark, CRLF, a last line with no line end and NUL bytes at the end lose no rule. A file may have 64 MiB.

*pamctl check* reports malformed rules, words that can never match, and lines that Linux-PAM reads differently. It reports
a refusal's unknown groups too, unless it examines an image that may get them from a directory service.

# EXAMPLES

```
+:root:LOCAL
+:(admins) EXCEPT intern:192.0.2.0/24 2001:db8::/32
+:ALL EXCEPT root:.example.org
-:ALL:ALL
```

# SEE ALSO

*pam\_access*(8), *netgroup*(5), *pamctl*(1)
