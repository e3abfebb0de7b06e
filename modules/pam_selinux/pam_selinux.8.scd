pam_selinux(8) "Gatehouse" "Gatehouse Manual"

# NAME

pam\_selinux - set a session's SELinux context

# SYNOPSIS

@SYNOPSIS@

# DESCRIPTION

When a session opens, finds the user's SELinux context, and sets it for the next program that is run and for new keys.
It relabels the terminal to match, and sends a *USER_ROLE_CHANGE* audit record. When the session closes, it restores
all three. It serves *session* rules.

Programs that later modules run would get the user's context too. So a stack usually names this module twice: with
*close* before all other session rules, and with *open* after those that run programs.

A chosen context must be valid in the policy, and under a policy with levels the user's default context must have the
*contains* permission on it.

Where SELinux is off, or the build leaves it out, it succeeds and loads no library.

# OPTIONS

@OPTIONS@

# RESULTS

*success*
	Also after a failure, which is logged, if SELinux is permissive.

*session_err*
	SELinux is enforcing, and no valid context could be found or set.

*user_unknown*
	The application has named no user.

*auth_err*
	Always, in authenticate.

# EXAMPLES

```
session required pam_selinux.so close
session required pam_loginuid.so
session required pam_selinux.so open env_params
```

# SEE ALSO

*selinux*(8), *seusers*(5), *pam_namespace*(8), *pam.conf*(5)
