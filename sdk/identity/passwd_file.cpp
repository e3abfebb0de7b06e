#include <gatehouse/passwd_file.hpp>

#include <gatehouse/files.hpp>
#include <gatehouse/strings.hpp>

namespace gatehouse {

std::optional<std::string> fault_of_user_name(std::string_view user) {
    constexpr std::size_t longest_name = 8190;
    if (user.empty()) return "user name is not valid";
    if (user.size() > longest_name) return "user name is too long";
    return std::nullopt;
}

// Reads every line, so that the time does not tell where in the file the user is.
Result<bool> has_passwd_line(const std::string& path, std::string_view user, const Root& root) {
    constexpr std::size_t largest_passwd = std::size_t{256} << 20U;
    if (user.find(':') != std::string_view::npos) return false;
    const auto bytes = TRY(read_if_present(path, root, largest_passwd));
    if (!bytes) return fail_code(ENOENT, concat("cannot open ", path));
    const std::string prefix = concat(user, ':');
    bool found = false;
    for (const std::string_view line : split(*bytes, '\n')) found = line.starts_with(prefix) || found;
    return found;
}

} // namespace gatehouse
