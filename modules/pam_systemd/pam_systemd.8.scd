pam_systemd(8) "Gatehouse" "Gatehouse Manual"

# NAME

pam_systemd - give each login a control group and a runtime directory, and clean up after it

# SYNOPSIS

@SYNOPSIS@

*pamctl sessions* [*list*] [*--json*] [*--user* _user_]++
*pamctl sessions end* _id_... | *--user* _user_++
*pamctl sessions sweep*

# DESCRIPTION

The module provides the *session* type. What it does depends on the host:

logind runs (_/run/systemd/seats_ exists)
	It registers the session with logind. See *WITH LOGIND*.

No logind, and either booted with systemd or *standalone=1*
	It does all the work itself, with no daemon, as the next sections describe.

Any other host
	It does nothing, and succeeds.

## Login

. The runtime directory _/run/user/UID_ is made, unless the user has it already. It is the user's, with mode 0700. It is
  a tmpfs capped at a tenth of the memory, or a plain directory where none can be mounted. _/run/user/NAME_ links to it,
  unless the name is all digits.
. The session gets an id: the audit session id if no session has had it, or else *c* and a number. Put
  *pam_loginuid*(8) first to get the former. No id is given twice in one boot.
. The login process moves into the control group _/user/NAME/ID_, or with *create-session=0* into _/user/NAME/user_.

*su* inside a session opens a session of its own for the target user, which the outer logout does not kill.
*pam_namespace*(8) may come before or after this module: all logins see the same directory.

## Logout

. The closing process returns to the group that the login process came from. It is never killed.
. The processes in _/user/NAME/ID_ are killed with *kill-session=1*, and otherwise move to _/user/NAME/user_. The
  session's group is removed.
. With *kill-user=1*, if the user has no other session, all processes under _/user/NAME_ are killed.
. Once the user has no login and no process there, that group and the runtime directory are removed. Removal follows no
  link, and detaches mounts without entering them.

So by default *tmux*(1) and *screen*(1) survive, and keep the runtime directory. Killing is by SIGKILL.

Any process can close a session: its handle needs the user's name, and *XDG_SESSION_ID* in the PAM environment.

## Repair

A login is live while the process that opened it runs, or a fork that still has the PAM handle. When those are gone
and nobody has closed it, the next login or logout closes it, with the kill options that it was opened with. The same
goes for the directory of a user whose last surviving process has ended.

Each login and logout settles its own user, and looks at 16 more users and sessions in turn. A small host is thus
repaired at once, and a crowded one over several logins, at the same cost for each. *pamctl sessions sweep* looks at all.

A login waits only for its own user's lock. It spends at most about two seconds on repairs for others.

## Control groups

Sessions are tracked in cgroup v2 if that is mounted at _/sys/fs/cgroup_, else in _/sys/fs/cgroup/systemd_, else in
_/sys/fs/cgroup/unified_. Where they are tracked in v1, logins also join the same groups in _unified_ or _freezer_, which
stops a forking process while it is killed. With neither, killing is repeated until it wins or *timeout=* passes.

A limit of *memory-max=*, *tasks-max=* or *cpu-weight=* that cannot be set fails the open.

A v2 group that hands controllers down cannot hold processes. So under *cgroup-root=*, a closing process with nowhere to
return to goes to that group's child _logout_.

A user name that a file of the kernel's could have, such as *tasks* or *cpu.max*, gets a leading underscore.

# OPTIONS

A boolean is *1*, *yes*, *y*, *true*, *t*, *on* or one of their opposites, in any case. A list has commas and no blanks.

An invalid value is logged and refuses nobody: its plain spelling counts, or else the default. After a fault in a kill
option, or a word that looks like a misspelt one, nothing is killed. *pamctl check* finds these.

@OPTIONS@

# WITH LOGIND

The module takes the place of systemd's own, and logind owns the groups, the id and the runtime directory.

*XDG_SESSION_TYPE*, *XDG_SESSION_CLASS* and *XDG_SESSION_DESKTOP* in the PAM environment override the options. The type
defaults to *x11* with a display, *tty* with a terminal, and else *unspecified*; the class to *background* for that last
type, and else *user*. The class *none* registers nothing. *XDG_SEAT* and *XDG_VTNR* are taken from the PAM environment,
but not for a remote login or a setuid program. The process's own environment is never read.

- The kill options act at logout, through logind, and first through _cgroup.kill_ where the kernel has that. After a
  killed login process *logind.conf*(5) decides instead.
- The limits are set on _user-UID.slice_, until the next boot.
- With *create-session=0* the login runs in a scope of that slice, and logind does not list it.
- A process that is in a session already, such as *su*, stays there. The transient unit _pam-lease-\*.service_ keeps the
  target user's runtime directory for as long as it is needed.
- *controllers=*, *reset-controllers=*, *standalone=* and *cgroup-root=* have no effect.

On any host, the service *systemd-user* opens no session and only gets the variables.

These parts of systemd's module are absent: the options *area=* and *default-capability-\*=*, which are logged as unknown;
settings from JSON user records; limits passed as *systemd.\** module data; and finding a seat from an X display.

# ENVIRONMENT

*XDG_SESSION_ID*
	The session's id, fit for use in file names. Not set with *create-session=0*.

*XDG_RUNTIME_DIR*
	_/run/user/UID_. It is set only if that directory is the user's.

*DBUS_SESSION_BUS_ADDRESS*
	Set if the directory has a socket named _bus_.

*XDG_SESSION_TYPE*, *XDG_SESSION_CLASS*, *XDG_SESSION_DESKTOP*, *XDG_SEAT*, *XDG_VTNR*
	With logind, those that are known.

# PAMCTL SESSIONS

It needs root, and knows the sessions that the module manages itself; for logind's there is *loginctl*(1). It exits
with 1 if something could not be found or done, and with 2 on misuse.

*list*
	Shows user, id, service, start, state, the number of processes and the sum of their resident memory. The state is
	*open*; *abandoned* if the login process is gone; or *lingering* for the row that counts _/user/NAME/user_.
	*--json* gives an array of objects with the keys *user*, *uid*, *id*, *service*, *start* (UTC), *state*, *processes*
	and *memory* (bytes). A lingering row's *id*, *service* and *start* are null.

*end* _id_...
	Kills those sessions' processes, whatever the options exclude, and does the rest of their logout.

*end --user* _user_
	Kills all that is under the user's group, and removes the runtime directory.

*sweep*
	Repairs everything, and prints what it did.

# RETURN VALUES

*PAM_SUCCESS*
	Done, or there was nothing to do.

*PAM_USER_UNKNOWN*
	There is no such user.

*PAM_SESSION_ERR*
	Any other failure. A failed open is undone, and a failed close is finished by a later repair.

# FILES

The state is under _/run/pam_systemd_, which only root can enter.

_counter_, _audit-ids_
	The last number given out, and a bit for each audit id used. Removing them lets ids repeat.

_patrol_
	Where the last look for repairs stopped.

_users/UID/_
	Locked with *flock*(2) while the user's groups or directory change.

_users/UID/ID_
	A login, as _key_=_value_ lines: its service, kill options, process and groups. That process holds a lock on it.

_users/UID/user_
	The names and groups to remove when the user is gone.

_users/UID/stuck_
	The last repair failed, so other users' logins do not wait for the next.

# EXAMPLES

On a host without systemd, share the CPU fairly and leave nothing running after the last logout, except for two users:

```
session required pam_loginuid.so
session required pam_systemd.so standalone=1 controllers=cpu \\
                 kill-user=1 kill-exclude-users=root,backup
```

# SEE ALSO

*pamctl*(1), *pam.conf*(5), *pam_loginuid*(8), *pam_namespace*(8), *cgroups*(7), *systemd-logind*(8)
