#include <gatehouse/declaration.hpp>

#include <gatehouse/names.hpp>

namespace gatehouse {

std::vector<std::string_view> Declaration::types() const {
    using enum Operation;
    constexpr std::array<std::pair<Operation, std::string_view>, 4> main_operations{
        {{authenticate, "auth"}, {acct_mgmt, "account"}, {chauthtok, "password"}, {open_session, "session"}}};
    std::vector<std::string_view> served;
    for (const auto& [operation, type] : main_operations)
        if (serves[index_of(operation)]) served.push_back(type);
    return served;
}

OptionSpellings spellings_of(const OptionList& options) {
    OptionSpellings spellings{.anywhere = {"debug"}};
    for (const Option* option : options) {
        if (option->kind() == Option::Kind::file || option->spelling() == "debug") continue;
        auto& list = option->marks().is_for_passwords ? spellings.for_passwords : spellings.anywhere;
        list.push_back(option->kind() == Option::Kind::words ? "*" : option->spelling());
        if (option->marks().alias != nullptr)
            list.push_back(concat(option->marks().alias, option->kind() == Option::Kind::value ? "=" : ""));
    }
    return spellings;
}

} // namespace gatehouse

namespace gatehouse::detail {

void parse_and_log(const OptionList& options, const Arguments& arguments, const About& about, const Logger& logger) {
    const OptionList::Faults faults = options.parse(arguments, about.ignores_case);
    if (about.ignores_arguments) return;
    for (const std::string_view word : faults.unknown_words) logger.log(Level::error, "unknown option: ", word);
    log_errors(logger, faults.bad_values);
}

int enter_declared(Outcome (*serve)(void*), const char* module, Operation operation, pam_handle_t* handle, int flags,
                   int argc, const char** argv) {
    const Arguments arguments({argv, static_cast<std::size_t>(argc)});
    EntryContext context{{handle, operation, flags, arguments}, arguments, module};
    return run_guarded(context.call, serve, &context);
}

} // namespace gatehouse::detail
