#include <gatehouse/root.hpp>

#include <gatehouse/strings.hpp>
#include <gatehouse/text.hpp>

#include <unistd.h>

#include <algorithm>
#include <climits>

namespace gatehouse {
namespace {

constexpr int most_links_in_image = 40;

std::optional<std::string> target_of_link(const std::string& path) {
    std::string target(PATH_MAX, '\0');
    const ssize_t size = readlink(path.c_str(), target.data(), target.size());
    if (size < 0) return std::nullopt;
    target.resize(static_cast<std::size_t>(size));
    return target;
}

} // namespace

Root::Root(std::string_view directory) : directory_(directory.substr(0, directory.find_last_not_of('/') + 1)) {}

std::string Root::locate(std::string_view path) const {
    if (is_this_machine()) return std::string(path);
    std::string resolved;
    std::string rest(path);
    for (int links = 0; !rest.empty();) {
        const std::string name(before(rest, '/'));
        rest.erase(0, name.size() + 1);
        if (name.empty() || name == ".") continue;
        if (name == "..") {
            resolved.resize(std::min(resolved.rfind('/'), resolved.size()));
        } else if (const auto target = target_of_link(concat(directory_, resolved, '/', name))) {
            // No file has the empty name, so a loop reads as missing instead of leading out of the image.
            if (++links > most_links_in_image) return {};
            if (target->starts_with('/')) resolved.clear();
            rest = concat(*target, '/', rest);
        } else {
            resolved += concat('/', name);
        }
    }
    return directory_ + resolved;
}

} // namespace gatehouse
