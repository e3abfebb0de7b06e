// The options of pam_unix.
#pragma once

#include "helper_protocol.hpp"
#include "passwords/crypt.hpp"
#include "passwords/history.hpp"

namespace gatehouse::pam_unix {

struct ChangeOptions {
    // The library acts on these two as well.
    Flag use_authtok{"use_authtok", "Do not ask: take the new password from an earlier module.",
                     passwords::for_passwords};
    Text authtok_type{
        "authtok_type", "", "Put this word in the prompts: \"New WORD password: \".", {.placeholder = "WORD"}};
    passwords::HashOptions hash;
    Number minlen{"minlen",
                  {.usual = 6},
                  "The least length of a new password in bytes; for `des` it is at most 8.",
                  passwords::for_passwords};
    Flag obscure{"obscure", "Refuse a weak password, where the system's Linux-PAM would; see Quality above.",
                 passwords::for_passwords};
    Number remember{"remember",
                    {.usual = 0},
                    "Refuse this many of the last passwords, at most 400. They are kept as MD5 hashes, the only kind "
                    "that Linux-PAM's module reads. Prefer `pam_pwhistory`(8), which keeps the strong hash.",
                    passwords::for_passwords};
    Flag shadow{"shadow", "In a change, move a hash that is in /etc/passwd to /etc/shadow."};
    Flag nis{"nis", "Changing a password over NIS is not supported. A user who is not in /etc/passwd is told so; for "
                    "one who is, the local password is changed."};
};

struct Files {
    File passwd{passwords::passwd_path, "The users whose passwords can be changed."};
    File shadow{passwords::shadow_path, "Their hashes and dates."};
    File login_defs{login_defs_path, "The method and cost of a new hash, where the rule names none."};
    File history{passwords::history_path, "The old passwords of `remember`."};
    File helper{helper_path, "Run by a process that cannot read /etc/shadow."};
};

struct Settings {
    Flag nullok{"nullok",
                "Admit a user whose password is blank, without asking, unless the application forbids it.",
                {.alias = "nullok_secure"}};
    Flag nullresetok{"nullresetok", "As `nullok`, but only while the password has to be changed."};
    Flag use_first_pass{"use_first_pass", "Never ask: fail if no earlier module has the password."};
    Flag try_first_pass{"try_first_pass", "Accepted; the module takes an earlier module's password anyway."};
    Flag noreap{"noreap", "Accepted; the module leaves the handling of signals alone anyway."};
    Flag not_set_pass{"not_set_pass", "Accepted for old policies; it does nothing."};
    Flag nodelay{"nodelay", "Do not ask for a delay of two seconds after a failure."};
    Flag likeauth{"likeauth", "Have setcred return what authenticate did."};
    Flag broken_shadow{"broken_shadow", "In account, succeed if the shadow entry cannot be had."};
    Flag no_pass_expiry{"no_pass_expiry", "In account, ignore the age of the password unless this module has just "
                                          "accepted it. An expired account is still refused."};
    Flag no_warn{"no_warn", "Do not warn that the password is about to expire."};
    Flag quiet{"quiet", "Do not log sessions."};
    Flag debug{"debug", "Log the user's name, if there is such a user."};
    Flag audit{"audit",
               "As `debug`, and also put the names of unknown users, which may be mistyped passwords, in the log."};
    ChangeOptions change;
    Files files;
    UnknownWords unknown;
};

} // namespace gatehouse::pam_unix
