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

Only the remote host is ever resolved: when the application gave its name, and a rule has an address to compare.

# ERRORS

A malformed rule refuses everyone who reaches it, unless its _USERS_ can be read and do not match. A failed look-up of a
group or of the remote host refuses too. The exception is a *+* rule that needs the address of a host that surely has
none; that rule is passed over.

The C library reports a netgroup that cannot be looked up as empty. So admit a netgroup and refuse the rest, rather than
refusing a netgroup.

A byte-order mark, CRLF and a last line with no line end make no difference. *pamctl check* reports malformed rules,
words that can never match, and lines that Linux-PAM reads differently.

# EXAMPLES

```
+:root:LOCAL
+:(admins) EXCEPT intern:192.0.2.0/24 2001:db8::/32
+:ALL EXCEPT root:.example.org
-:ALL:ALL
```

# SEE ALSO

*pam\_access*(8), *netgroup*(5), *pamctl*(1)
