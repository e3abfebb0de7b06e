pam_umask(8) "Gatehouse" "Gatehouse Manual"

# NAME

pam\_umask - set a session's file creation mask

# SYNOPSIS

@SYNOPSIS@

# DESCRIPTION

Sets the umask when a session opens; it serves *session* rules. The mask is octal, and comes from the first of these
that gives one. With none, the mask stays as it is.

. *umask=* in the user's GECOS field
. the option *umask=*
. *UMASK* in _/etc/login.defs_
. *UMASK* in _/etc/default/login_

The GECOS field is split at commas. In it, *pri=*_N_ adds to the nice value and *ulimit=*_N_ limits files to that many
blocks of 512 bytes.

A slip in a value is logged, is an error of *pamctl check*, and refuses nobody. _"027"_, _027;_ and _027x_ are all 027.
A value with no leading digits, a slip that would come to a mask of 0, and a file that cannot be read are passed over
for the next source.

# OPTIONS

@OPTIONS@

# RESULTS

*success* or *user_unknown*.

# FILES

@FILES@

# EXAMPLES

```
session optional pam_umask.so umask=027 usergroups
```

# SEE ALSO

*umask*(2), *login.defs*(5), *pam.conf*(5)
