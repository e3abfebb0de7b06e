pam_namespace(8) "Gatehouse" "Gatehouse Manual"

# NAME

pam_namespace - private instances of directories for each user, session or SELinux label

# SYNOPSIS

*session required pam_namespace.so* [_argument_...]

# DESCRIPTION

The module moves the calling process into a mount namespace of its own, and there covers each directory named in
*namespace.conf*(5) with an _instance_. Users who share a machine then have a _/tmp_ each, or a home for each SELinux
level. If no line applies to the session, nothing changes.

Make it the last session rule, after *pam_selinux*(8), and *required*. When one line fails, so does the session; the
instances of earlier lines stay mounted, apart from those of the method *tmpdir*.

No mount made in the session reaches the host. The host's later mounts appear in the session wherever the host shares
them.

In a process with several threads only the calling thread, and what it then starts, enters the namespace. The module
logs a warning.

Logins that arrive together share one instance. One of them makes it, and the others wait until its init script has run.

# ARGUMENTS

*unmnt_remnt*
	For *su*(1) and the like, which run inside another session. First unmount each directory whose line applies to the
	requesting user (*PAM_RUSER*, or else the real user id), then mount the new user's instances. Whatever is mounted on
	such a directory is unmounted, in the new session only, with all mounts beneath it.

*unmnt_only*
	Unmount in the same way, and mount nothing.

*unmount_on_close*
	Unmount the instances when the session closes. Processes that outlive the session then see the real directories, so
	use it only for a program that opens sessions one after another and leaves none behind.

*gen_hash*
	Name each instance by the MD5 digest of its usual name.

*ignore_config_error*
	Log and skip a faulty line. Without this, it fails the session. A file that is missing or is not text always does.

*ignore_instance_parent_mode*
	Accept an instance parent of any owner and mode. Users may then reach, or plant, each other's instances. The flag of
	the same name does this for one line.

*require_selinux*
	Fail unless SELinux is on.

*use_current_context*
	For *level* and *context*, take the session's context to be that of the calling process, and not the one set for its
	next program. It wins over *use_default_context*.

*use_default_context*
	The same, with the user's default context.

*mount_private*
	Accepted. The session's mounts are always kept from the host.

*init_timeout=*_seconds_
	How long an init script may run, from 1 to 3600, which is the default. A slip in the value is logged and refuses
	nobody.

*debug*
	Log each decision.

# THE INIT SCRIPT

After each mount the module runs _/etc/security/namespace.init_, or the script that the line names, if it exists. It
runs as root in the session's namespace, with an empty environment and these arguments:

. the covered directory;
. the instance's path, or *tmpfs*;
. *1* if the instance is new, else *0*;
. the user's name;
. *1* if only root can change where the first path leads, else *0*;
. the same for the second path. An instance that lies under the directory it covers has *0*.

A script must not use a path whose flag is *0*, nor trust anything inside an old instance.

An exit status other than 0 is logged. A script that is not executable, is killed or overruns its time fails the
session, and an instance made for that session is removed. The script supplied gives a new instance its default SELinux
labels.

A new instance of the user's home is filled from _/etc/skel_ by the module itself, before the user can reach it, and
gets the mode that *UMASK* in _/etc/login.defs_ leaves, or else 0700. This happens whenever the usual script would
run, so not with *noinit* or *iscript=*. A new home is never world-writable.

Where an enforcing SELinux policy forbids the login program to fill a home or to empty a *tmpdir*, that is logged and
the session goes ahead.

# PATHS THAT USERS CONTROL

The module walks each path one name at a time, and then makes, labels, mounts and removes through the descriptor that it
got. It follows a symbolic link only while every directory so far is writable by root alone. Beyond that point a link,
a FIFO or any other file in a directory's place fails the session.

Kernels before 5.8, and containers that refuse the newer mount calls, are served through _/proc_. Unmounting always
needs _/proc_. A network or FUSE file system that has stopped answering still holds up a login whose paths lead through
it.

# RETURN VALUES

*PAM_SUCCESS*
	The instances are mounted, or no line applies. Closing a session always succeeds, and logs what it could not do.

*PAM_SESSION_ERR*
	The configuration is faulty, a directory is not as it requires, or the init script failed. The log has the file,
	the line and the cause.

*PAM_SERVICE_ERR*
	The system refused something, or an argument has a bad value.

*PAM_USER_UNKNOWN*
	The user or the requesting user has no account.

# FILES

_/etc/security/namespace.conf_, _/etc/security/namespace.d/\*.conf_, _/etc/security/namespace.init_

Each may also stand in _/usr/share/pam/security_, where it serves if _/etc/security_ has none of that name.

# SEE ALSO

*namespace.conf*(5), *pam.d*(5), *pamctl*(1), *mount_namespaces*(7)
