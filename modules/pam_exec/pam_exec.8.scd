pam_exec(8) "Gatehouse" "Gatehouse Manual"

# NAME

pam\_exec - run a command

# SYNOPSIS

@SYNOPSIS@

# DESCRIPTION

Runs _COMMAND_ with no shell, and waits for it to end. It serves all four types: it runs once in each operation but
setcred, and in the second pass of a password change. The first word that is no option is the command. A relative path,
of the command or its log, starts at _/_ and is an error of *pamctl check*.

The command's environment is the PAM environment, without the changes of a user's _~/.pam\_environment_, and these:

*PAM_USER*, *PAM_RUSER*, *PAM_RHOST*, *PAM_TTY*, *PAM_SERVICE*
	The items that are set. They may hold any text that a user typed: quote them.

*PAM_TYPE*
	*auth*, *account*, *password*, *open_session* or *close_session*.

It has a session of its own, no input, and none of the application's descriptors. Its output is discarded.

Where others can write to the directory of the *log=* file, that must be a plain file of the application's own. If it is
not, or cannot be written, that is logged and the command runs without it.

# OPTIONS

@OPTIONS@

# RESULTS

*success*
	The command exited with 0.

*system_err*
	It exited otherwise, was killed, or could not be run.

*ignore*
	For setcred, and when *type=* does not match.

*service_err*
	The rule names no command.

*conv_err*, *incomplete*
	The user's name or password could not be had.

# EXAMPLES

```
password optional pam_exec.so seteuid /usr/bin/make -C /var/yp
session  optional pam_exec.so type=open_session /usr/local/sbin/note-login
```

# SEE ALSO

*pam_env*(8), *pam.conf*(5)
