pam_mkhomedir(8) "Gatehouse" "Gatehouse Manual"

# NAME

pam\_mkhomedir - make a home directory at the first login

# SYNOPSIS

@SYNOPSIS@

# DESCRIPTION

If the user's home directory does not exist when a session opens, makes it as a copy of _/etc/skel_. It serves *session*
rules, and never changes or removes a home that exists. Missing parents are made for root, with mode 0755.

Files, directories and symbolic links are copied. Each copy has its original's mode less the mask, so it is never
more open; set-id bits are dropped. A skeleton that is missing, over 256 levels deep or cannot be copied is logged, and
the home is empty.

The home appears whole or not at all, also when several first logins come at once: it is filled beside its place, as
_.new-home-NUMBER_, and then renamed. Such a directory is left only if the application is killed meanwhile, and can be
deleted. No link that a user could have made is followed: with one on the way to the home, that is logged and the
session opens without a home.

A slip in a mask or mode is logged, and read as in *pam_umask*(8).

The application itself does the work; no helper program is run. An SELinux policy must let the application's domain
make home directories.

# OPTIONS

@OPTIONS@

# RESULTS

*success*; *user_unknown*; or *perm_denied* if the home could not be made.

# FILES

@FILES@

# EXAMPLES

```
session required pam_mkhomedir.so umask=077
```

# SEE ALSO

*login.defs*(5), *pam.conf*(5)
