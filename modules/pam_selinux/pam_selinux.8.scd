pam_selinux(8) "Gatehouse" "Gatehouse Manual"

# NAME

pam\_selinux - set a session's SELinux context

# SYNOPSIS

*pam\_selinux.so* [*open*|*close*|*restore*] [*nottys*] [*select_context*|*env_params*] [*use_current_range*]
\[*verbose*] [*debug*]

# DESCRIPTION

When a session opens, finds the user's SELinux context, and sets it for the next program that is run and for new keys.
It relabels the terminal to match, and sends a *USER_ROLE_CHANGE* audit record. When the session closes, it restores
all three. It serves *session* rules.

Programs that later modules run would get the user's context too. So a stack usually names this module twice: with
*close* before all other session rules, and with *open* after those that run programs.

Where SELinux is off, or the build leaves it out, it succeeds and loads no library.

# OPTIONS

*open*, *close*
	Act only when the session opens, or only when it closes.

*restore*
	When the session opens, undo what an earlier rule set. A later rule without this option sets it again.

*nottys*
	Do not relabel the terminal. A *PAM_TTY* that is no character device is never relabelled.

*select_context*
	Offer the user another role and level, up to ten times.

*env_params*
	Take the role from *SELINUX_ROLE_REQUESTED* and the level from *SELINUX_LEVEL_REQUESTED* in the PAM environment.
	*SELINUX_USE_CURRENT_RANGE=1* there acts as the next option. It overrides *select_context*.

*use_current_range*
	Use the range of the calling process, in place of the user's default or a requested one.

*verbose*
	Show the user the context.

*debug*
	Log the context.

*multiple*
	Accepted, with no effect.

A chosen context must be valid in the policy, and under a policy with levels the user's default context must have the
*contains* permission on it.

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
