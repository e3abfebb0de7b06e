// Password hashing, all of it libxcrypt's.
#pragma once

#include <gatehouse/options.hpp>
#include <gatehouse/secret.hpp>
#include <gatehouse/setting_reader.hpp>

namespace gatehouse::passwords {

inline constexpr std::size_t longest_password = 511;

inline constexpr OptionMarks for_passwords{.is_for_passwords = true};

struct HashOptions {
    Flag yescrypt{"yescrypt", "Make the new hash with yescrypt, at a cost of 3 to 11.", for_passwords};
    Flag gost_yescrypt{"gost_yescrypt", "Make it with GOST yescrypt, at a cost of 3 to 11.", for_passwords};
    Flag scrypt{"scrypt",
                "Make it with scrypt, at a cost of 6 to 11.",
                {.is_not_in_linux_pam = true, .is_for_passwords = true}};
    Flag blowfish{"blowfish", "Make it with bcrypt, at a cost of 4 to 31.", for_passwords};
    Flag sha512{"sha512", "Make it with SHA-512, at a cost of 1000 or more.", for_passwords};
    Flag sha256{"sha256", "Make it with SHA-256, at a cost of 1000 or more.", for_passwords};
    Flag md5{"md5", "Make it with MD5."};
    Flag bigcrypt{"bigcrypt", "Make it with bigcrypt.", for_passwords};
    Flag des{"des", "Make it with DES.", for_passwords};
    Number rounds{
        "rounds", {}, "The cost of the new hash. One outside the method's range gives its usual cost.", for_passwords};

    /// Takes a word such as "SHA512" for the method that it means.
    void read_misspelt(const UnknownWords& unknown, Diagnostics& findings);
};

/// How new hashes are made. The default is whatever libxcrypt prefers.
struct HashRecipe {
    std::string_view method;   ///< As pam_unix's option, such as "yescrypt".
    unsigned long cost = 0;    ///< 0 is the method's default.
    std::string_view cost_key; ///< The key of login.defs that the cost came from, if any.
    bool is_named = true;      ///< False if neither the rule nor login.defs has a method.

    /// From a rule's options, or else from login.defs. Faults go to the reader, and no slip selects a weak method.
    static HashRecipe choose(const HashOptions& options, SettingReader& reader);
};

/// With a new salt.
Result<Secret> make_hash(std::string_view password, const HashRecipe& recipe);

/// Whether libxcrypt knows the method. `hash` must be null-terminated.
bool is_usable_hash(const char* hash);

/// Compares the whole hash, in constant time. Nothing matches a malformed one.
Result<bool> matches_hash(std::string_view password, std::string_view hash);

} // namespace gatehouse::passwords
