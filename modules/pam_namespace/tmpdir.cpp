#include "pam_namespace/tmpdir.hpp"

#include "base/random.hpp"
#include "base/scope_exit.hpp"
#include "base/strings.hpp"
#include "os/deadline.hpp"
#include "os/remove_tree.hpp"

#include <sys/xattr.h>
#include <unistd.h>

#include <algorithm>
#include <array>

namespace gatehouse::pam_namespace {
namespace {

constexpr const char* tmpdir_mark = "trusted.gatehouse.tmpdir";
constexpr std::size_t random_length = 6;
// A login spends about this long, at most, on what others left. The next one carries on.
constexpr int sweep_seconds = 3;

Result<std::string> random_ending() {
    constexpr std::string_view alphabet = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789";
    const auto bytes = TRY(random_value<std::array<unsigned char, random_length>>());
    std::string ending;
    for (const unsigned char byte : bytes) ending += alphabet[byte % alphabet.size()];
    return ending;
}

// Processes with the same mount namespace and the same root see the same mounts.
std::optional<std::string> view_of(BorrowedFd proc, const std::string& pid) {
    std::string view;
    for (const char* link : {"/ns/mnt", "/root"}) {
        std::array<char, 256> target{};
        if (readlinkat(proc.get(), concat(pid, link).c_str(), target.data(), target.size() - 1) < 0)
            return std::nullopt;
        view += target.data();
    }
    return view;
}

// The source directory of each mount that any process can see, one a line.
Result<std::string> mounted_sources() {
    constexpr std::size_t longest_table = std::size_t{1} << 26U;
    constexpr std::size_t source_field = 3;
    const Fd proc = TRY(open_at(working_directory, "/proc", O_PATH | O_DIRECTORY));
    TRY(open_at(proc, "self/mountinfo", O_PATH)); // An empty /proc must not read as "nothing is mounted".
    std::string sources;
    std::vector<std::string> views;
    const auto pids = TRY(list_names(proc));
    for (const std::string& pid : pids) {
        if (!parse_integer<pid_t>(pid)) continue;
        const auto view = view_of(proc, pid);
        if (view && std::ranges::find(views, *view) != views.end()) continue;
        auto table = open_at(proc, concat(pid, "/mountinfo"), O_RDONLY);
        const int code = table ? 0 : table.error().code;
        if (code == ENOENT || code == ESRCH || code == EINVAL) continue; // The process has ended.
        const std::string text = TRY(read_all(TRY(std::move(table)), longest_table));
        for (const std::string_view line : split_words(text, "\n"))
            if (const auto fields = split(line, ' '); fields.size() > source_field)
                sources += concat(fields[source_field], "/\n");
        if (view) views.push_back(*view);
    }
    return sources;
}

Result<std::vector<std::string>> unattended_tmpdirs(const Directory& parent, const std::string& stem) {
    const auto is_marked = [&](const std::string& name) {
        const auto fd = open_at(parent.fd, name, O_RDONLY | O_DIRECTORY | O_NOFOLLOW);
        return fd && fgetxattr(fd->get(), tmpdir_mark, nullptr, 0) >= 0;
    };
    auto names = TRY(list_names(parent.fd));
    std::erase_if(names, [&](const std::string& name) {
        return !name.starts_with(stem) || name.size() != stem.size() + random_length ||
               BusySign::is_raised(parent, name).value_or(true) || !is_marked(name);
    });
    return names;
}

Result<> remove_marked(const Directory& parent, const std::string& name) {
    auto entered = enter_directory(parent, name);
    if (!entered && entered.error().code == ENOENT) return {}; // Another login was quicker.
    const Fd directory = TRY(open_for_changes(TRY(std::move(entered))));
    // Judged again on the descriptor that is emptied, in case users can rename things here.
    if (fgetxattr(directory.get(), tmpdir_mark, nullptr, 0) < 0) return {};
    return discard_directory(parent.fd, name, directory, sweep_seconds);
}

Result<> sweep(const Call& call, const Directory& parent, const std::string& stem) {
    const auto names = TRY(unattended_tmpdirs(parent, stem));
    if (names.empty()) return {};
    const std::string sources = TRY(mounted_sources());
    const Deadline deadline{std::chrono::seconds(sweep_seconds)};
    for (const std::string& name : names) {
        if (deadline.left() == Patience::zero()) break;
        // The random part alone: the kernel escapes the rest, and a chance match only delays the removal.
        if (sources.find(concat(name.substr(stem.size()), '/')) != std::string::npos) continue;
        const std::string shown = quote(join_path(parent.path, name));
        if (const auto removed = remove_marked(parent, name))
            call.log(Level::info, "removed ", shown, ", which an earlier session left");
        else
            call.log(Level::warning, shown, ": ", removed.error().message);
    }
    return {};
}

} // namespace

TmpdirLease::TmpdirLease(const Directory& parent, Claim& claim)
    : parent_(claim.sign.release()), parent_status_(parent.status), status_(claim.directory.status),
      path_(claim.directory.path) {}

TmpdirLease::~TmpdirLease() {
    if (!still_holds_parent()) std::ignore = parent_.release();
}

bool TmpdirLease::still_holds_parent() const {
    struct stat now{};
    return parent_ && fstat(parent_.get(), &now) == 0 && is_same_file(now, parent_status_);
}

Result<> TmpdirLease::remove() const {
    const std::string shown = quote(path_);
    if (!still_holds_parent())
        return fail(concat(shown, " is left to a later login: the application closed the module's descriptor"));
    const std::string name(last_component(path_));
    auto opened = open_at(parent_, name, O_PATH | O_DIRECTORY | O_NOFOLLOW);
    if (!opened && opened.error().code == ENOENT) return {};
    const Fd directory = TRY(with_context(std::move(opened), shown));
    if (!is_same_file(TRY(status_of(directory)), status_)) return fail(concat(shown, " has been replaced, and stays"));
    return with_context(discard_directory(parent_, name, directory, removal_seconds), shown);
}

Result<Claim> claim_tmpdir(const Call& call, const Directory& parent, const std::string& stem) {
    for (int attempts_left = 100;; --attempts_left) {
        const std::string name = stem + TRY(random_ending());
        BusySign sign = TRY(BusySign::raise(parent, name));
        auto made = make_private_directory(parent, name, unfinished_mode);
        if (!made && made.error().code == EEXIST && attempts_left > 0) continue;
        Claim claim{TRY(std::move(made)), true, std::move(sign)};
        // No later login would remove it before it is marked.
        ScopeExit undo([&] {
            if (parent.is_root_only) unlinkat(parent.fd.get(), name.c_str(), AT_REMOVEDIR);
        });
        const auto fd = open_for_changes(claim.directory);
        if (!fd || fsetxattr(fd->get(), tmpdir_mark, "", 0, 0) != 0)
            call.log(Level::warning, "cannot mark ", quote(claim.directory.path), ": it stays if this login is killed");
        undo.dismiss();
        return claim;
    }
}

void sweep_tmpdirs(const Call& call, const Directory& parent, const std::string& stem) {
    if (const auto swept = sweep(call, parent, stem); !swept)
        call.log(Level::warning, "cannot tidy ", quote(parent.path), ": ", swept.error().message);
}

} // namespace gatehouse::pam_namespace
