pam_env.conf(5) "Gatehouse" "Gatehouse Manual"

# NAME

pam\_env.conf, environment - the files that pam\_env reads

# LINES

In both forms, *#* starts a comment wherever it stands, even inside quotes, so no value can hold one. Empty lines are
skipped. A line that ends in *\\* continues on the next, whose leading blanks are kept. CRLF line ends, a byte-order
mark, a last line without a newline and NUL bytes after the last line read as a clean file does.

# PAM_ENV.CONF

This is the form of _/etc/security/pam_env.conf_ and _~/.pam\_environment_.

	_NAME_ [*DEFAULT=*[_VALUE_]] [*OVERRIDE=*[_VALUE_]]

The variable gets the *OVERRIDE* value if that expands to anything, and otherwise the *DEFAULT* value. With no default
it is unset; *DEFAULT=""* makes it empty. _NAME_*=*_TEXT_ alone on a line sets it to exactly that text.

The name begins in the first column, and nothing may follow the last value, not even a blank before a comment. A value
with blanks goes in double quotes, which must enclose all of it. A line that breaks these rules is skipped.

Within a value:

*${*_NAME_*}*
	A variable of the PAM environment, not of the application's own; nothing if it is unset.

*@{PAM_USER}*, *@{PAM_RUSER}*, *@{PAM_RHOST}*, *@{PAM_TTY}*, *@{PAM_USER_PROMPT}*
	That item.

*@{HOME}*, *@{SHELL}*
	That field of the user's account.

*\\$*, *\\@*
	The character itself. Any other backslash is dropped.

A value may expand to 120 KiB, and the values of one file to 1 MiB. A line that would pass either limit, or whose *${*
or *@{* is never closed, is skipped.

```
REMOTEHOST  DEFAULT=localhost OVERRIDE=@{PAM_RHOST}
PATH        DEFAULT=@{HOME}/bin:/usr/local/bin\\
:/usr/bin
LESS        DEFAULT="-R -i"
```

# ENVIRONMENT

This is the form of _/etc/environment_ and of any file named by *envfile=*.

	\[*export* ]_NAME_*=*_VALUE_

A name is made of ASCII letters, digits and underscores; a name with no *=* unsets the variable. The value is the rest
of the line, blanks included. If it begins with a single or double quote, that quote is removed, and so is one that
ends the line. Nothing is expanded: _PATH=$PATH:/opt/bin_ keeps its *$*.

# CHECKING

*pamctl check* reports skipped lines, values cut at *#*, a *$* that is not expanded, blanks that end up in a value, and
each line that Linux-PAM reads differently.

# SEE ALSO

*pam_env*(8), *pamctl*(1), *environ*(7)
