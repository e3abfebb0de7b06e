faillock(8) "Gatehouse" "Gatehouse Manual"

# NAME

faillock - show or clear failed logins

# SYNOPSIS

*faillock* [*--dir* _DIRECTORY_] [*--conf* _FILE_] [*--user* _NAME_] [*--reset*]

# DESCRIPTION

Lists the failures that *pam_faillock*(8) has recorded: when each happened, and from which host (RHOST), terminal (TTY)
or service (SVC). *V* marks a valid record, and *I* one that no longer counts. Users can see and clear their own.

# OPTIONS

*--user* _NAME_
	Only this user.

*--reset*
	Clear the records, which lifts a lock.

*--dir* _DIRECTORY_
	Where they are kept. The default is *dir* in *faillock.conf*(5).

*--conf* _FILE_
	Take *dir* from _FILE_.

# EXIT STATUS

0 on success, 1 for misuse, 2 if the file of *--conf* or the directory cannot be read, and 3 if a user's file cannot be
read or cleared. A fault in *faillock.conf*(5) is shown, and passed over as the module passes over it.

# SEE ALSO

*pam_faillock*(8), *faillock.conf*(5)
