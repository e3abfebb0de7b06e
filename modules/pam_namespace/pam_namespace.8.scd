pam_namespace(8) "Gatehouse" "Gatehouse Manual"

# NAME

pam_namespace - private instances of directories for each user, session or SELinux label

# SYNOPSIS

@SYNOPSIS@

# DESCRIPTION

The module moves the calling process into a mount namespace of its own, and there covers each directory named in
*namespace.conf*(5) with an _instance_. Users who share a machine then have a _/tmp_ each, or a home for each SELinux
level. If no line applies to the session, nothing changes.

It serves *session* rules. Make it the last, after *pam_selinux*(8), and *required*. When one line fails, so does the session; the
instances of earlier lines stay mounted, apart from those of the method *tmpdir*.

No mount made in the session reaches the host. The host's later mounts appear in the session wherever the host shares
them.

In a process with several threads only the calling thread, and what it then starts, enters the namespace. The module
logs a warning.

Logins that arrive together share one instance. One of them makes it, and the others wait until its init script has run.

# OPTIONS

@OPTIONS@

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
	The system refused something.

*PAM_USER_UNKNOWN*
	The user or the requesting user has no account.

# FILES

@FILES@

# SEE ALSO

*namespace.conf*(5), *pam.d*(5), *pamctl*(1), *mount_namespaces*(7)
