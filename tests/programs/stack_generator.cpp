#include "stack_generator.hpp"

#include <security/_pam_types.h>

#include <array>
#include <cctype>

namespace random_stacks {
namespace {

constexpr std::array result_names{"success",
                                  "open_err",
                                  "symbol_err",
                                  "service_err",
                                  "system_err",
                                  "buf_err",
                                  "perm_denied",
                                  "auth_err",
                                  "cred_insufficient",
                                  "authinfo_unavail",
                                  "user_unknown",
                                  "maxtries",
                                  "new_authtok_reqd",
                                  "acct_expired",
                                  "session_err",
                                  "cred_unavail",
                                  "cred_expired",
                                  "cred_err",
                                  "no_module_data",
                                  "conv_err",
                                  "authtok_err",
                                  "authtok_recover_err",
                                  "authtok_lock_busy",
                                  "authtok_disable_aging",
                                  "try_again",
                                  "ignore",
                                  "abort",
                                  "authtok_expired",
                                  "module_unknown",
                                  "bad_item",
                                  "conv_again",
                                  "incomplete"};
constexpr std::array type_names{"auth", "account", "password", "session"};
constexpr std::array keywords{"required", "requisite", "sufficient", "optional"};
constexpr std::array actions{"ok",    "ok", "ok", "done", "done", "ignore", "ignore", "bad", "die",
                             "reset", "1",  "1",  "1",    "2",    "2",      "3",      "7"};
constexpr std::array gaps{" ", " ", " ", " ", "\t", "  \t ", " \\\n", "\\\n\t", " \\\n# between\n\n "};
constexpr std::array arguments{"debug", "a=b", "[two words]", "[x\\]y]",     "[[z]",     "[]",     "a[b",
                               "c]",    "\\n", "\"q",         "caf\xc3\xa9", "\xff\x80", "[p][q]", "[long \\\n line]"};
constexpr unsigned deepest_include = 3;

class Writer {
public:
    Writer(Dice& dice, const Places& places) : dice_(dice), places_(places), main_type_(dice.pick(type_names)) {}

    std::map<std::string, std::string> write() && {
        write_file("svc", 0, nullptr, dice_.below(12));
        write_file("other", 1, nullptr, dice_.below(5));
        return std::move(files_);
    }

private:
    void write_file(const std::string& name, unsigned depth, const char* usual_type, unsigned rules) {
        std::string text;
        for (; rules > 0; --rules) {
            if (dice_.percent(5)) text += dice_.percent(50) ? "# auth required pam_deny.so \\\n" : " \t\n";
            const char* type = usual_type != nullptr ? usual_type : main_type_;
            if (dice_.percent(usual_type != nullptr ? 15 : 45)) type = dice_.pick(type_names);
            text += rule(depth, type);
            text += dice_.percent(5) ? "# [ \\\n" : "\n";
        }
        files_[name] = text;
    }

    std::string rule(unsigned depth, const char* type) {
        const bool includes = depth < deepest_include && dice_.percent(20);
        if (includes && dice_.percent(20)) return "@include " + included_file(depth, nullptr);
        std::string text = dice_.percent(8) ? "-" : "";
        add_field(text, any_case(type));
        add_field(text, includes ? any_case(dice_.percent(60) ? "substack" : "include") : control());
        if (includes) return text + (dice_.percent(4) ? places_.policies + "/absent" : included_file(depth, type));
        add_field(text, module());
        text += "r" + std::to_string(++rule_count_);
        while (dice_.percent(20)) {
            add_field(text, "");
            text += dice_.pick(arguments);
        }
        return text;
    }

    // A file that is already finished cannot include the one being written, so there is no cycle.
    std::string included_file(unsigned depth, const char* type) {
        if (last_finished_.empty() || !dice_.percent(10)) {
            const std::string name = "part" + std::to_string(++file_count_);
            write_file(name, depth + 1, type, dice_.below(5));
            last_finished_ = name;
        }
        return places_.policies + "/" + last_finished_;
    }

    std::string control() {
        if (dice_.percent(45)) return any_case(dice_.pick(keywords));
        std::string text = "[";
        for (unsigned pairs = dice_.below(4); pairs > 0; --pairs) {
            text += dice_.percent(15) ? "default" : result_names.at(static_cast<std::size_t>(dice_.result()));
            text += dice_.percent(5) ? " = " : "=";
            add_field(text, dice_.pick(actions));
        }
        if (dice_.percent(75)) text += std::string("default=") + dice_.pick(actions);
        return text + "]";
    }

    std::string module() {
        if (dice_.percent(4)) return places_.modules + "/pam_absent.so";
        return places_.modules + (dice_.percent(6) ? "/pam_relay_partial.so" : "/pam_relay.so");
    }

    std::string any_case(std::string word) {
        if (dice_.percent(5)) word[0] = static_cast<char>(std::toupper(word[0]));
        return word;
    }

    void add_field(std::string& text, const std::string& field) { text += field + dice_.pick(gaps); }

    Dice& dice_;
    const Places& places_;
    const char* main_type_;
    std::map<std::string, std::string> files_;
    std::string last_finished_;
    unsigned file_count_ = 0;
    unsigned rule_count_ = 0;
};

} // namespace

// SplitMix64.
unsigned Dice::below(std::size_t limit) {
    std::uint64_t mixed = state_ += 0x9e3779b97f4a7c15U;
    mixed = (mixed ^ (mixed >> 30U)) * 0xbf58476d1ce4e5b9U;
    mixed = (mixed ^ (mixed >> 27U)) * 0x94d049bb133111ebU;
    return static_cast<unsigned>((mixed ^ (mixed >> 31U)) % limit);
}

int Dice::result() {
    constexpr std::array usual{PAM_AUTH_ERR,         PAM_AUTH_ERR,    PAM_IGNORE,         PAM_IGNORE,
                               PAM_NEW_AUTHTOK_REQD, PAM_PERM_DENIED, PAM_MODULE_UNKNOWN, PAM_TRY_AGAIN};
    if (percent(60)) return PAM_SUCCESS;
    return percent(75) ? pick(usual) : static_cast<int>(below(result_names.size()));
}

std::map<std::string, std::string> generate_policy(Dice& dice, const Places& places) {
    return Writer(dice, places).write();
}

} // namespace random_stacks
