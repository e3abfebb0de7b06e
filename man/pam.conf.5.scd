pam.conf(5) "Gatehouse" "Gatehouse Manual"

# NAME

pam.conf, pam.d - PAM policy

# DESCRIPTION

A program that authenticates users names a _service_, such as _login_. The service's policy is four stacks of rules,
one for each _type_. A rule names a module to call, and a _control_ that says what each of its results leads to.

A change to a policy or a module counts from the next transaction, also in a running server. Try it first with
*pamctl check*, *pamctl diff* and *pamctl run --trace*.

# FILES

The service's name is lower-cased and cut to its last path component. Its policy is the file of that name in
_/etc/pam.d_, or else in _/usr/lib/pam.d_. Only if neither directory exists is _/etc/pam.conf_ read; there each rule
has the service's name as an extra first field.

For a type that the service has no rule of, the rules of the service *other* apply. If neither has a file, the
transaction cannot start. A stack with no rule refuses.

# RULES

```
TYPE  CONTROL  MODULE  [ARGUMENT...]
```

Blanks separate fields. The service, type and control may be in any case. *#* starts a comment anywhere, even between
brackets. A backslash at the end of a line continues the rule. An argument in *[*brackets*]* may hold blanks, and
*\\]* for a closing bracket.

A byte-order mark and CRLF line ends are fine. Comments and arguments may be in any encoding but UTF-16.

## Type

*auth*
	Proves who the user is (authenticate) and grants credentials (setcred).

*account*
	Decides whether that user may come in now (acct_mgmt).

*password*
	Changes the password (chauthtok). The stack runs twice: a check, and if that succeeds the change.

*session*
	Sets up and ends the session (open_session, close_session).

A *-* before the type keeps a missing module out of the log. It does not change the result.

## Module

An absolute path, or a name. A name is looked for among the modules linked into the library, in _security/_ beside the
library, and then in the system's module directory. *$ISA* in a path stands for _/lib/security_, or else leads from there
to this architecture's directory. A module that is missing, or lacks the operation, gives *module_unknown*.

Gatehouse's modules all accept *debug*, *no_warn*, *use_first_pass*, *try_first_pass*, *expose_account* and
*use_mapped_pass*; the last has no effect.

## Control

A list *[*_RESULT_*=*_ACTION_ ...*]*, or a keyword for one:

```
required    [success=ok new_authtok_reqd=ok ignore=ignore default=bad]
requisite   [success=ok new_authtok_reqd=ok ignore=ignore default=die]
sufficient  [success=done new_authtok_reqd=done default=ignore]
optional    [success=ok new_authtok_reqd=ok default=ignore]
```

The results are success, open_err, symbol_err, service_err, system_err, buf_err, perm_denied, auth_err,
cred_insufficient, authinfo_unavail, user_unknown, maxtries, new_authtok_reqd, acct_expired, session_err,
cred_unavail, cred_expired, cred_err, no_module_data, conv_err, authtok_err, authtok_recover_err, authtok_lock_busy,
authtok_disable_aging, try_again, ignore, abort, authtok_expired, module_unknown, bad_item, conv_again and incomplete.
*default* stands for all that are not yet named. A result that is left without an action is *bad*.

A stack starts undecided, and returns perm_denied if it ends so. The actions are:

*ignore*
	Go on.

*ok*
	Record the result, unless a failure or another result than success stands.

*done*
	As *ok*, then stop unless a failure stands.

*bad*
	Record the result as a failure, unless one stands. Success and ignore are recorded as perm_denied.

*die*
	As *bad*, then stop.

*reset*
	Forget what was recorded.

_N_
	Skip the next _N_ rules, at least one, and record nothing. Landing exactly on the end is fine; going past it fails
	the stack.

A result of incomplete suspends the stack until the program repeats its call. setcred and close_session choose each
rule's action from what that rule returned to authenticate or open_session on the same handle, so they take the same
path.

## Including files

_TYPE_ *include* _FILE_
	The file's rules of that type, as if written here: its *done* ends the whole stack, and a jump counts them one by one.

_TYPE_ *substack* _FILE_
	The same rules as one unit. *done*, *die* and jumps act only within it, *reset* returns to the state on entering
	it, and a jump over it counts it as one.

*@include* _FILE_
	As *include*, for all four types.

_FILE_ is an absolute path, or is looked for as a service is. Under a directory that the application gives to
*pam_start_confdir*, it is looked for there and then in the system's. A missing *include* or *substack* fails when it is
reached.

# ERRORS AND LIMITS

These make a stack return perm_denied without running any module, and are logged with file, line and column:

- a malformed rule of its type, or one whose type cannot be read;
- a file that is not a regular one, cannot be read, is larger than 1 MiB, or has a NUL byte other than after its
  last line end;
- a missing *@include*, a cycle of includes, or more than 16 levels of them;
- more than 100,000 rules, includes counted, after expansion.

Every refusal logs one line to _authpriv_, with the deciding rule and the last failure that was passed over:

```
PAM su: authenticate refused with auth_err: /etc/pam.d/common-auth:19: pam_deny.so returned auth_err, after /etc/pam.d/common-auth:17: pam_unix.so returned auth_err
```

# SEE ALSO

*pamctl*(1), *pam_permit*(8), *pam_deny*(8), *pam_debug*(8)
