#include "pam_systemd/cgroup.hpp"

#include "base/strings.hpp"
#include "pam_systemd/directory_reader.hpp"

#include <unistd.h>

#include <algorithm>

namespace gatehouse::pam_systemd {
namespace {

// A file that was open when its group went gives ENODEV.
bool is_vanished_group(int code) {
    return code == ENOENT || code == ENODEV;
}

// A new v1 cpuset refuses processes until it has both of these.
Result<> inherit_cpuset(const Cgroup& group) {
    if (!group.has("cpuset.mem_exclusive")) return {};
    for (const char* file : {"cpuset.cpus", "cpuset.mems"})
        if (TRY(group.read(file)).empty()) TRY(group.write(file, TRY(group.parent().read(file))));
    return {};
}

} // namespace

bool Cgroup::is_within(const Cgroup& other) const {
    return concat(path_, '/').starts_with(concat(other.path_, '/'));
}

bool Cgroup::has(std::string_view file) const {
    struct stat status{};
    return stat(concat(path_, '/', file).c_str(), &status) == 0;
}

Result<std::string> Cgroup::read(std::string_view file) const {
    constexpr std::size_t longest_list = std::size_t{64} << 20U;
    const std::string path = concat(path_, '/', file);
    auto opened = open_at(working_directory, path, O_RDONLY);
    if (!opened && is_vanished_group(opened.error().code)) return "";
    auto text = with_context(read_all(TRY(std::move(opened)), longest_list), path);
    if (!text && is_vanished_group(text.error().code)) return "";
    if (text && text->ends_with('\n')) text->pop_back();
    return text;
}

Result<> Cgroup::write(std::string_view file, std::string_view value) const {
    const std::string path = concat(path_, '/', file);
    const auto written = write_all(TRY(open_at(working_directory, path, O_WRONLY)), value);
    if (!written) return fail_code(written.error().code, concat("cannot write ", quote(value), " to ", path));
    return {};
}

Result<bool> Cgroup::lists(std::string_view file, std::string_view word) const {
    const std::string text = TRY(read(file));
    return std::ranges::count(split_words(text, " \n"), word) != 0;
}

Result<> Cgroup::make() const {
    constexpr mode_t mode = 0755;
    if (mkdir(path_.c_str(), mode) == 0)
        chmod(path_.c_str(), mode); // Whatever the umask, programs read their own limits here.
    else if (errno != EEXIST)
        return fail_errno("cannot make the control group ", path_);
    return inherit_cpuset(*this);
}

Result<std::vector<Cgroup>> Cgroup::subtree() const {
    constexpr nlink_t links_of_a_leaf = 2;
    std::vector<Cgroup> groups{*this};
    for (std::size_t index = 0; index < groups.size(); ++index) {
        const Cgroup group = groups[index];
        struct stat status{};
        if (stat(group.path_.c_str(), &status) == 0 && status.st_nlink == links_of_a_leaf) continue;
        auto reader = TRY(DirectoryReader::open(group.path_));
        while (const auto entry = TRY(reader.next()))
            if (entry->is_directory) groups.push_back(group.child(entry->name));
    }
    std::ranges::reverse(groups);
    return groups;
}

Result<bool> Cgroup::remove() const {
    if (rmdir(path_.c_str()) == 0 || errno == ENOENT) return true;
    const auto groups = TRY(subtree());
    bool is_removed = false;
    for (const Cgroup& group : groups) {
        is_removed = rmdir(group.path_.c_str()) == 0 || errno == ENOENT;
        if (!is_removed && errno != EBUSY) return fail_errno("cannot remove the control group ", group.path_);
    }
    return is_removed;
}

void Cgroup::remove_if_unused() const {
    rmdir(path_.c_str());
}

Result<std::vector<pid_t>> Cgroup::processes() const {
    std::vector<pid_t> found;
    const auto groups = TRY(subtree());
    for (const Cgroup& group : groups) {
        const std::string list = TRY(group.read("cgroup.procs"));
        for (const std::string_view line : split_words(list, "\n"))
            if (const auto process = parse_integer<pid_t>(line); process > 0) found.push_back(*process);
    }
    std::ranges::sort(found);
    found.erase(std::unique(found.begin(), found.end()), found.end());
    return found;
}

Result<bool> Cgroup::is_populated() const {
    const std::string events = TRY(read("cgroup.events"));
    if (events.empty()) return !TRY(processes()).empty();
    return events.find("populated 1") != std::string::npos;
}

Result<bool> Cgroup::holds_this_process() const {
    return std::ranges::binary_search(TRY(processes()), getpid());
}

} // namespace gatehouse::pam_systemd
