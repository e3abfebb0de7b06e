pamctl(1) "Gatehouse" "Gatehouse Manual"

# NAME

pamctl - check, explain, prove and try PAM policies, and switch a host to Gatehouse

# SYNOPSIS

*pamctl* *check* [_SERVICE_...]++
*pamctl* *explain*|*prove*|*graph* _SERVICE_++
*pamctl* *diff* _OLD_ _NEW_ [_SERVICE_...]++
*pamctl* *run* _SERVICE_ _USER_ _OPERATION_... [-- _COMMAND_...]++
*pamctl* *enable*|*confirm*|*disable*|*status*++
*pamctl* *sessions* [list|end|sweep] [_ID_...]

# DESCRIPTION

*pamctl* reads a policy with the library's own parser and evaluator, so what it says is what a login does.
*--help* lists the commands, or after a command its options and examples. *--version* prints the version.

# ANALYSING A POLICY

These five commands run no module and need no root. They read this machine's policy, and share these options:

*--root* _DIR_
	Read the system under _DIR_.

*--confdir* _DIR_
	Read bare policy files, or one pam.conf, and assume that their modules are installed. An include that _DIR_
	lacks is read from this machine, as under *pam_start_confdir*.

*--catalogue* _FILE_
	Add descriptions of modules. A module with no description may return anything.

*--module-dir* _DIR_
	Look for modules in _DIR_ first.

*--upstream-replay*
	In setcred and close_session, count a jumping rule's result, as upstream Linux-PAM does and Debian's does not.

*--json*
	Write JSON.

All but *check* take *--type* _TYPE_: auth, account, password, session, setcred or close_session. A _MODULE_ is a name
(pam_unix.so), a name with arguments, or _FILE_:_LINE_. A _RESULT_ is one of those in *pam.conf*(5).

## check

*check* finds the mistakes in the named services, or in all, and in their modules' configuration files. The comment
"# pamctl: allow _NAME_" on a line, or on the line above, accepts a finding.

*--strict*
	Fail on warnings too.

*--portable*
	Warn of @include, which only Debian's Linux-PAM knows. With *--confdir*, also of an include that it would read from
	this machine instead.

*--sarif*
	Write SARIF 2.1.0.

## explain

*explain* shows the expanded stacks, where each jump lands, and the smallest sets of modules that let someone in.

*--assume* _MODULE_=_RESULT_
	Walk step by step through the run in which the module returns that result.

*--after-success*
	For setcred and close_session: on a handle that has authenticated, or opened its session.

## prove

*prove* decides claims about a stack (auth by default) over every result of every rule. A false claim comes with a
shortest run that breaks it. *--assume* limits the runs that count; *--after-success* is as above.

*--requires* _MODULE_, *--all-of* _A_,_B_
	Every success has each of these returning success.

*--any-of* _A_,_B_
	Every success has one of these returning success.

*--possible*
	The stack can succeed at all.

*--lockout*
	pam_faillock counts every wrong password for which it can write a tally, and its lock holds.

*--only-guesses*
	pam_faillock does not count an unanswered prompt.

## diff

*diff* says whether two policies decide alike, and shows a run in which they do not. _OLD_ and _NEW_ are each a system's
root, a policy directory, a policy file or a service.

*--exact*
	Also tell one failure code from another.

*--ignore-arguments*
	Take a module to answer alike whatever its arguments.

## graph

*graph* draws a stack (auth by default).

*--format* _FORMAT_, *--svg*
	dot, or through Graphviz svg or png. The default follows the output file's ending.

*-o*, *--output* _FILE_
	Write to _FILE_.

# TRYING A POLICY

*run* makes a real transaction on Gatehouse's library, whether or not the host has been switched. The operations are
authenticate, setcred, acct_mgmt, open_session, close_session and chauthtok; they run in order until one is refused.
Modules really run: passwords change and failures count. A _COMMAND_ runs as _USER_ inside the session.

*--trace*
	Show each rule's file and line, result and action.

*--confdir* _DIR_
	Read policy files from _DIR_.

*--item* _NAME_=_VALUE_
	Set tty, rhost, ruser, user_prompt, xdisplay or authtok_type.

*--flag* _NAME_
	Pass silent, disallow_null_authtok, change_expired_authtok, establish_cred, delete_cred, reinitialize_cred or
	refresh_cred.

*--env* _NAME_=_VALUE_
	Put a variable into the PAM environment.

# MANAGING THIS HOST

All but *status* need root.

## enable

*enable* makes every program that starts from now on, setuid ones included, load Gatehouse. It refuses, and changes
nothing, if anyone but root can change the installed files, if *check* finds an error or input that Linux-PAM reads
differently, or if an account check and a session fail on the new library. People can log in wherever it is interrupted.

*--revert-after* _SECONDS_
	Make it a trial. Linux-PAM returns after that long, or at a reboot, even if your connection drops.

*--service* _NAME_, *--user* _NAME_
	Those of the test transaction; su and root by default.

*--force*
	Switch in spite of what *check* finds. The other conditions still hold.

## confirm

*confirm* keeps Gatehouse after a trial. Run it from a new login.

## disable

*disable* restores the state before *enable*, and clears up after a switch that was interrupted.

*--at-deadline*
	Wait, and act only if a trial runs out. *enable* starts this itself.

## status

*status* shows which library a program started now would load, where each module of the policy comes from, and which
running programs are still on an earlier library.

## sessions

*sessions* lists the sessions that *pam_systemd*(8) keeps on a host without logind. The action "end" kills the processes
of the sessions named, and "sweep" closes those whose login process is gone.

*--user* _USER_
	List only this user's sessions, or end all of this user's processes.

*--json*
	List as JSON.

# EXIT STATUS

0
	Granted, no error found, every claim true, no difference, or done.

1
	Refused, an error found, a claim false, or a difference.

2
	Misuse, unreadable input, or a failure of the system.

# ENVIRONMENT

*NO_COLOR*
	Turns off colour, which is otherwise used on a terminal.

# FILES

_/usr/share/gatehouse/catalogue.d_, _/etc/gatehouse/catalogue.d_
	The site's descriptions of modules.

_/etc/ld.so.conf.d/00-gatehouse.conf_
	The switch. Removing it and running *ldconfig*(8) brings Linux-PAM back without *pamctl*.

_/run/gatehouse-trial_
	A trial's deadline, and its link to the library.

# EXAMPLES

```
pamctl check
pamctl prove login --requires pam_unix.so
pamctl run login alice authenticate acct_mgmt --trace
pamctl enable --revert-after 300
```

# SEE ALSO

*pam.conf*(5). Where Linux-PAM's pages are installed too, Gatehouse's are in the sections 5gatehouse and 8gatehouse.
