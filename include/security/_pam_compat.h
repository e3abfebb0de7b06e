/* Names from older specifications. */
#ifndef _PAM_COMPAT_H
#define _PAM_COMPAT_H

#define PAM_AUTHTOK_RECOVER_ERR PAM_AUTHTOK_RECOVERY_ERR
#define PAM_AUTHTOKEN_REQD PAM_NEW_AUTHTOK_REQD

#endif
