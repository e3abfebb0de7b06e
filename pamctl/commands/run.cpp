// pamctl run: a real transaction, with real modules.
#include "command.hpp"
#include "transaction.hpp"

#include <gatehouse/fd.hpp>
#include <gatehouse/strings.hpp>

#include <algorithm>
#include <array>

namespace gatehouse::pamctl {
namespace {

struct NamedValue {
    std::string_view name;
    unsigned value;
};

constexpr std::array<NamedValue, 6> run_items{{{"tty", PAM_TTY},
                                               {"rhost", PAM_RHOST},
                                               {"ruser", PAM_RUSER},
                                               {"user_prompt", PAM_USER_PROMPT},
                                               {"xdisplay", PAM_XDISPLAY},
                                               {"authtok_type", PAM_AUTHTOK_TYPE}}};

constexpr std::array<NamedValue, 7> run_flags{{{"silent", PAM_SILENT},
                                               {"disallow_null_authtok", PAM_DISALLOW_NULL_AUTHTOK},
                                               {"establish_cred", PAM_ESTABLISH_CRED},
                                               {"delete_cred", PAM_DELETE_CRED},
                                               {"reinitialize_cred", PAM_REINITIALIZE_CRED},
                                               {"refresh_cred", PAM_REFRESH_CRED},
                                               {"change_expired_authtok", PAM_CHANGE_EXPIRED_AUTHTOK}}};

// Takes "tty" and "PAM_TTY" alike.
Result<unsigned> value_named(std::span<const NamedValue> table, std::string_view kind, std::string_view word) {
    const std::string lowered = to_lower(word);
    std::vector<std::string_view> names;
    for (const auto& [name, value] : table) {
        if (name == after_prefix(lowered, "pam_").value_or(lowered)) return value;
        names.push_back(name);
    }
    return fail(concat("unknown ", kind, ' ', quote(word), "; use ", join(names, ", ")));
}

// Of the flags given, those that mean something to the operation.
int flags_for(Operation operation, unsigned given) {
    constexpr unsigned credential = PAM_ESTABLISH_CRED | PAM_DELETE_CRED | PAM_REINITIALIZE_CRED | PAM_REFRESH_CRED;
    unsigned flags = given & PAM_SILENT;
    if (operation == Operation::authenticate || operation == Operation::acct_mgmt)
        flags |= given & PAM_DISALLOW_NULL_AUTHTOK;
    if (operation == Operation::setcred) flags |= (given & credential) != 0 ? given & credential : PAM_ESTABLISH_CRED;
    if (operation == Operation::chauthtok) flags |= given & PAM_CHANGE_EXPIRED_AUTHTOK;
    return static_cast<int>(flags);
}

class RunCommand final : public Command {
public:
    void declare(Syntax& syntax) override {
        using enum Syntax::Need;
        syntax.positional("SERVICE", service_, required, "The policy to use, such as login or sshd");
        syntax.positional("USER", user_, required, "Who is to be let in; '' lets the modules ask");
        syntax.positional("OPERATION", operation_names_, required,
                          "authenticate, setcred, acct_mgmt, open_session, close_session or chauthtok");
        syntax.option("--confdir", "DIR", confdir_, "Read policy files from DIR, not from /etc/pam.d");
        syntax.flag("--trace", is_traced_, "Show each rule's file:line, result and action");
        syntax.option("--item", "NAME=VALUE", items_, "Set tty, rhost, ruser, user_prompt, xdisplay or authtok_type");
        syntax.option("--flag", "NAME", flag_names_,
                      "Pass silent, disallow_null_authtok, change_expired_authtok or a *_cred flag");
        syntax.option("--env", "NAME=VALUE", variables_, "Put a variable into the PAM environment");
        syntax.trailing(command_);
        syntax.footer("Operations run in order until one is refused. A command after '--' runs as USER once the\n"
                      "session is open, before close_session. Modules really run: passwords change, failures count.\n"
                      "Exit status: 0 granted, 1 refused or the command failed, 2 misuse.\n\n"
                      "Examples:\n"
                      "  pamctl run login alice authenticate acct_mgmt --trace\n"
                      "  pamctl run sshd alice open_session close_session --item rhost=192.0.2.7 -- env");
    }

    Result<Exit> run() override {
        TRY(read_arguments());
        Transaction transaction;
        if (!transaction.start(service_, user_, confdir_))
            return fail(concat("cannot start ", quote(service_), ": neither it nor 'other' has a usable policy"));
        if (is_traced_) transaction.trace();
        for (const auto& [item, value] : item_values_) TRY(transaction.set_item(item, value));
        for (const std::string& entry : variables_) TRY(transaction.put_variable(entry));

        const auto perform = [&](Operation operation) {
            return transaction.perform(operation, flags_for(operation, flags_));
        };
        const auto closing = std::find(std::ranges::find(operations_, Operation::open_session), operations_.end(),
                                       Operation::close_session);
        if (!std::all_of(operations_.begin(), closing, perform)) return Exit::negative;
        // The session is closed whatever becomes of the command.
        const Result<bool> ran = command_.empty() ? Result<bool>(true) : transaction.run_as_user(command_);
        const bool closed = std::all_of(closing, operations_.end(), perform);
        return TRY(ran) && closed ? Exit::fine : Exit::negative;
    }

private:
    Result<> read_arguments() {
        for (const std::string& name : operation_names_) {
            const auto operation = operation_named(name);
            if (!operation)
                return fail(concat("unknown operation ", quote(name),
                                   "; use authenticate, setcred, acct_mgmt, open_session, close_session or chauthtok"));
            operations_.push_back(*operation);
        }
        if (!command_.empty() && std::ranges::count(operations_, Operation::open_session) == 0)
            return fail("a command runs inside a session: add open_session");
        for (const std::string& name : flag_names_) flags_ |= TRY(value_named(run_flags, "flag", name));
        for (const std::string& item : items_) {
            const std::string_view name = before(item, '=');
            if (name == item) return fail(concat("--item needs NAME=VALUE, not ", quote(item)));
            const unsigned number = TRY(value_named(run_items, "item", name));
            item_values_.emplace_back(number, item.substr(name.size() + 1));
        }
        for (const std::string& entry : variables_)
            if (before(entry, '=') == entry) return fail(concat("--env needs NAME=VALUE, not ", quote(entry)));
        if (!confdir_.empty()) TRY(open_at(working_directory, confdir_, O_PATH | O_DIRECTORY));
        return {};
    }

    std::string service_;
    std::string user_;
    std::string confdir_;
    bool is_traced_ = false;
    std::vector<std::string> operation_names_;
    std::vector<std::string> items_;
    std::vector<std::string> flag_names_;
    std::vector<std::string> variables_;
    std::vector<std::string> command_;

    std::vector<Operation> operations_;
    std::vector<std::pair<int, std::string>> item_values_;
    unsigned flags_ = 0;
};

const Registration<RunCommand> run_command("run", "Run a real transaction, and trace each rule", Section::trying);

} // namespace
} // namespace gatehouse::pamctl
