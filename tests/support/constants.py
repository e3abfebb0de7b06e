"""PAM's numbers, without the PAM_ prefix."""

import enum

_RESULTS = """SUCCESS OPEN_ERR SYMBOL_ERR SERVICE_ERR SYSTEM_ERR BUF_ERR PERM_DENIED AUTH_ERR CRED_INSUFFICIENT
    AUTHINFO_UNAVAIL USER_UNKNOWN MAXTRIES NEW_AUTHTOK_REQD ACCT_EXPIRED SESSION_ERR CRED_UNAVAIL CRED_EXPIRED CRED_ERR
    NO_MODULE_DATA CONV_ERR AUTHTOK_ERR AUTHTOK_RECOVERY_ERR AUTHTOK_LOCK_BUSY AUTHTOK_DISABLE_AGING TRY_AGAIN IGNORE
    ABORT AUTHTOK_EXPIRED MODULE_UNKNOWN BAD_ITEM CONV_AGAIN INCOMPLETE"""
_ITEMS = "SERVICE USER TTY RHOST CONV AUTHTOK OLDAUTHTOK RUSER USER_PROMPT FAIL_DELAY XDISPLAY XAUTHDATA AUTHTOK_TYPE"

Status = enum.IntEnum("Status", _RESULTS, start=0)  # type: ignore[misc]
Item = enum.IntEnum("Item", _ITEMS)  # type: ignore[misc]
Style = enum.IntEnum("Style", "ECHO_OFF ECHO_ON ERROR INFO RADIO")


class Flag(enum.IntFlag):
    DISALLOW_NULL_AUTHTOK = 0x1
    ESTABLISH_CRED = 0x2
    DELETE_CRED = 0x4
    REINITIALIZE_CRED = 0x8
    REFRESH_CRED = 0x10
    CHANGE_EXPIRED_AUTHTOK = 0x20
    UPDATE_AUTHTOK = 0x2000
    PRELIM_CHECK = 0x4000
    SILENT = 0x8000
    DATA_REPLACE = 0x20000000
    DATA_SILENT = 0x40000000


TYPE_OF_OPERATION = {
    "authenticate": "auth",
    "setcred": "auth",
    "acct_mgmt": "account",
    "open_session": "session",
    "close_session": "session",
    "chauthtok": "password",
}
OPERATIONS = list(TYPE_OF_OPERATION)
TYPES = ["auth", "account", "session", "password"]


def policy_name(status: int) -> str:
    """The name of a result between a control's brackets."""
    return Status(status).name.lower().replace("recovery", "recover")
