pam_permit(8) "Gatehouse" "Gatehouse Manual"

# NAME

pam\_permit - grant everything

# SYNOPSIS

@SYNOPSIS@

# DESCRIPTION

Returns *success* from every operation of all four types. It checks nothing, so a stack that can reach it without a
credential check lets anyone in; *pamctl check* finds such stacks.

When authenticating it asks for the user's name if the application gave none, fails if that conversation does, and
replaces an empty name by _nobody_.

# EXAMPLES

A jump records no result, so a stack that jumps over its refusal needs a rule to record the success:

```
auth [success=1 default=ignore] pam_unix.so
auth requisite                  pam_deny.so
auth required                   pam_permit.so
```

# SEE ALSO

*pam.conf*(5), *pamctl*(1)
