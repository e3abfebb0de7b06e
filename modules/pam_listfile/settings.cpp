#include "settings.hpp"

#include "base/strings.hpp"

#include <sys/stat.h>

#include <algorithm>

namespace gatehouse::pam_listfile {
namespace {

// The position of the option's value among the choices.
Result<std::size_t> choice(const Arguments& arguments, std::string_view name,
                           std::initializer_list<std::string_view> choices, std::string_view fallback = {}) {
    const std::string_view value = arguments.option(name).value_or(fallback);
    const auto* const chosen = std::ranges::find(choices, value);
    if (chosen != choices.end()) return static_cast<std::size_t>(chosen - choices.begin());
    return fail(Status::service_err, concat("option ", name, "= needs one of ", join(choices, ", "),
                                            value.empty() ? "" : concat(", not ", quote(value))));
}

} // namespace

Result<Settings> Settings::parse(const Arguments& arguments) {
    for (const std::string_view word : arguments.words())
        if (word.find('=') != std::string_view::npos && !is_known_argument(word, listfile_options))
            return fail(Status::service_err, concat("cannot apply a list with the unknown option ", quote(word)));
    Settings settings{.path = std::string(arguments.option("file").value_or("")), .apply = arguments.option("apply")};
    settings.item =
        static_cast<Listed>(TRY(choice(arguments, "item", {"user", "tty", "rhost", "ruser", "group", "shell"})));
    settings.allows_listed = TRY(choice(arguments, "sense", {"allow", "deny"})) == 0;
    if (TRY(choice(arguments, "onerr", {"succeed", "fail"}, "fail")) == 0) settings.on_error = Status::success;
    if (settings.path.empty()) return fail(Status::service_err, "option file= needs the path of the list");
    if (settings.apply == "" || settings.apply == "@")
        return fail(Status::service_err, "option apply= needs a user or @group");
    return settings;
}

Result<> refuse_link(const std::string& path, const Root& root) {
    const std::string_view name = last_component(path);
    const std::string_view directory = std::string_view(path).substr(0, path.size() - name.size());
    const std::string located = root.is_this_machine() ? path : concat(root.locate(directory), '/', name);
    struct stat status{};
    if (lstat(located.c_str(), &status) != 0 || !S_ISLNK(status.st_mode)) return {};
    return with_status<void>(fail_at({path}, "is a symbolic link, not a regular file"), Status::auth_err);
}

} // namespace gatehouse::pam_listfile
