// A rule's arguments: the module's options, and then the command.
#pragma once

#include <gatehouse/arguments.hpp>
#include <gatehouse/strings.hpp>

#include <algorithm>
#include <array>

namespace gatehouse::pam_exec {

/// Only before the command, whose own arguments may be anything; so the SDK is not given them to check.
inline constexpr std::array<std::string_view, 7> leading_options{"expose_authtok", "seteuid", "quiet", "quiet_log",
                                                                 "stdout",         "log=",    "type="};

struct Request {
    std::vector<std::string> options; ///< With their names in lower case.
    std::vector<std::string> command;

    [[nodiscard]] bool has(std::string_view word) const { return std::ranges::find(options, word) != options.end(); }
    [[nodiscard]] std::optional<std::string_view> value_after(std::string_view prefix) const {
        std::optional<std::string_view> last;
        for (const std::string& option : options)
            if (const auto value = after_prefix(option, prefix)) last = value;
        return last;
    }
};

inline Request read_request(const Arguments& arguments) {
    Request request;
    for (const std::string_view word : arguments.words()) {
        const std::string_view name = before(word, '=');
        std::string option = concat(to_lower(name), word.substr(name.size()));
        if (request.command.empty() && is_known_argument(option, leading_options))
            request.options.push_back(std::move(option));
        else
            request.command.emplace_back(word);
    }
    return request;
}

/// A relative path starts at "/", where daemons run: under su or passwd, the working directory is the user's choice.
inline std::string from_root(std::string_view path) {
    return concat(path.starts_with('/') ? "" : "/", path);
}

} // namespace gatehouse::pam_exec
