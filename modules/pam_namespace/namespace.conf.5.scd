namespace.conf(5) "Gatehouse" "Gatehouse Manual"

# NAME

namespace.conf - which directories pam_namespace makes private

# SYNOPSIS

_directory_ _prefix_ _method_[*:*_flag_...] [[*~*]_user_[*,*_user_...]]

# DESCRIPTION

*pam_namespace*(8) reads _/etc/security/namespace.conf_ and then _/etc/security/namespace.d/\*.conf_, in the byte order
of their names, and carries out the lines in turn. *pamctl check* reports mistakes in them.

Blanks separate fields. Double quotes keep blanks in a field. Outside quotes, *\\t*, *\\n* and *\\b* are a tab, a newline
and a backspace, and a backslash before any other character gives that character. *#* always starts a comment, even
inside quotes. CRLF line ends and a UTF-8 byte-order mark make no difference.

_directory_
	What the instance covers.

_prefix_
	The instance's path is this followed directly by its name. The part up to the last slash is the _instance parent_,
	which must belong to root and have mode 000; its last component is made if it is missing. It may lie inside
	_directory_.

_users_
	Those who see the real directory. After *~*, the only ones who do not. Names are compared by user id, and an unknown
	one is logged and ignored.

In both paths *$HOME* and *$USER* stand for the user's home and name. The result must be absolute, and must not contain
two dots in a row.

# METHODS

*user*
	One lasting instance for each user, named after the user.

*level*
	One for each user and SELinux level. Its label is that of _directory_ with the session's range, and its name is
	_label_\__user_.

*context*
	The same, with the label that the policy gives the session's member of _directory_.

*tmpdir*
	A new directory for each session, named by six random characters and removed when the session closes. What outlives
	the session is left with an empty directory in which nothing can be made. If the login is killed, a later login with
	the same prefix removes the instance once no process has it mounted; that needs a file system with extended
	attributes.

*tmpfs*
	A new tmpfs for each session, of mode 1777 unless *mntopts=* says otherwise. _prefix_ must be there, and is not used.

A new instance gets the owner, group, mode and SELinux label of _directory_, but for what is said here and, about homes,
in *pam_namespace*(8). One that exists is not changed. A name of more than 80 bytes becomes its first 47, an underscore
and its MD5 digest. Names are those that Linux-PAM gives, so each module finds the other's instances.

*level* and *context* use the context that *pam_selinux*(8) or the application set for the session. If none is set, or
SELinux is off, they act as *user*.

# FLAGS

*create*[*=*_mode_*,*_owner_*,*_group_]
	Make the last component of _directory_ if it is missing. Any part may be empty. The mode is a C number, so write
	*0700* and not *700*; the default is what the umask leaves. The owner defaults to the user, and the group to the
	owner's primary group. A mode that is no number is logged, and read as the number it begins with, or else as 0.

*keep=*_name_[*,*_name_...]
	Show these entries of the real directory inside the instance, if they exist when the session opens. A plain name is
	passed whoever owns it, so name only what root or a trusted service makes at boot. A pattern with *\**, *?* or *[*
	passes up to 256 entries that belong to the user or to root, and no mount points. Links are never passed. An entry
	stands on an empty placeholder of mode 000, which a later login removes once the entry has gone.

*iscript=*_path_
	Run this init script in place of the usual one. A relative path is in _/etc/security/namespace.d_.

*noinit*
	Run no init script.

*shared*
	For *level* and *context*: leave the user out of the name, so that users with the same label share an instance. With
	SELinux off, everyone sees the real directory.

*mntopts=*_option_[*,*_option_...]
	For *tmpfs*: *nosuid*, *nodev*, *noexec* and the options of *tmpfs*(5).

*ignore_instance_parent_mode*
	Accept an instance parent of any owner and mode, for this line.

An unknown flag is logged and ignored. One that begins with a known flag's name is logged and read as that flag.

# EXAMPLES

A lasting _/tmp_ for each user but root, in which X11 and ssh-agent still work:

```
/tmp      /tmp-inst/      user:keep=.X11-unix,ssh-*  root
```

Scratch space that goes at logout, for two users only:

```
/var/tmp  /var/tmp-inst/  tmpdir                          ~alice,bob
/dev/shm  none            tmpfs:mntopts=size=256M,nosuid  ~alice,bob
```

A home for each SELinux context:

```
$HOME     $HOME/$USER.inst/  context
```

Any user can take a free name in a directory such as _/tmp_, and logins then fail. Make an instance parent there at
boot, or keep it elsewhere.

# SEE ALSO

*pam_namespace*(8), *pam_selinux*(8), *pamctl*(1)
