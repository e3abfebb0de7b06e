#include "directories.hpp"

#include "mounts.hpp"

#include <gatehouse/deadline.hpp>
#include <gatehouse/random.hpp>
#include <gatehouse/remove_tree.hpp>
#include <gatehouse/scope_exit.hpp>
#include <gatehouse/strings.hpp>

#include <sys/file.h>
#include <sys/xattr.h>
#include <unistd.h>

#include <algorithm>
#include <array>

namespace gatehouse::pam_namespace {
namespace {

struct flock byte_for(const std::string& name, short type) {
    const auto offset = parse_integer<off_t>(md5_hex(name).substr(0, 2 * sizeof(off_t) - 1), 16);
    return {.l_type = type, .l_whence = SEEK_SET, .l_start = offset.value_or(0), .l_len = 1};
}

Result<Fd> open_for_name_locks(const Directory& parent) {
    auto opened = open_for_changes(parent);
    if (opened || opened.error().code != EACCES) return opened;
    return open_at(parent.fd, ".", O_PATH);
}

// Users who can open the parent can take name locks too. There a lock may only delay a directory that is unfinished.
bool is_closed_to_users(const Directory& parent) {
    return parent.status.st_uid == 0 && (parent.status.st_mode & (S_IRWXG | S_IRWXO)) == 0;
}

// Brings the status up to date. False if the directory has been removed or replaced.
bool refresh_if_still_named(const Directory& parent, const std::string& name, Directory& directory) {
    struct stat now{};
    if (fstatat(parent.fd.get(), name.c_str(), &now, AT_SYMLINK_NOFOLLOW) != 0) return false;
    if (!is_same_file(now, directory.status)) return false;
    directory.status = now;
    return true;
}

// Each of these gives nothing when the caller is to try again.

Result<std::optional<AcquiredDirectory>> try_to_make(const Directory& parent, const std::string& name) {
    NameLock name_lock = TRY(NameLock::take(parent, name));
    auto made = make_private_directory(parent, name, unfinished_mode);
    if (!made && made.error().code == EEXIST) return std::nullopt;
    return AcquiredDirectory{TRY(std::move(made)), true, std::move(name_lock)};
}

Result<std::optional<AcquiredDirectory>> try_to_take_over(const Directory& parent, const std::string& name,
                                                          Directory abandoned) {
    const Fd lock = TRY(open_for_changes(abandoned));
    if (flock(lock.get(), LOCK_EX | LOCK_NB) != 0 || TRY(NameLock::is_held(parent, name))) return std::nullopt;
    NameLock name_lock = TRY(NameLock::take(parent, name));
    if (!refresh_if_still_named(parent, name, abandoned) || !is_unfinished(abandoned)) return std::nullopt;
    TRY(remove_contents(abandoned.fd));
    return AcquiredDirectory{std::move(abandoned), true, std::move(name_lock)};
}

Result<std::optional<AcquiredDirectory>> try_to_acquire(const Directory& parent, const std::string& name) {
    auto entered = enter_directory(parent, name);
    if (!entered && entered.error().code == ENOENT) return try_to_make(parent, name);
    Directory found = TRY(std::move(entered));
    if (is_unfinished(found)) return try_to_take_over(parent, name, std::move(found));
    if (is_closed_to_users(parent) && TRY(NameLock::is_held(parent, name))) return std::nullopt;
    if (!refresh_if_still_named(parent, name, found)) return std::nullopt;
    return AcquiredDirectory{.directory = std::move(found)};
}

} // namespace

Result<NameLock> NameLock::take(const Directory& parent, const std::string& name) {
    NameLock name_lock;
    name_lock.parent_ = TRY(open_for_name_locks(parent));
    const struct flock lock = byte_for(name, F_RDLCK);
    fcntl(name_lock.parent_.get(), F_OFD_SETLK, &lock);
    return name_lock;
}

Result<bool> NameLock::is_held(const Directory& parent, const std::string& name) {
    const Fd fd = TRY(open_for_name_locks(parent));
    struct flock lock = byte_for(name, F_WRLCK);
    return fcntl(fd.get(), F_OFD_GETLK, &lock) == 0 && lock.l_type != F_UNLCK;
}

bool is_unfinished(const Directory& directory) {
    return directory.status.st_uid == 0 && (directory.status.st_mode & (S_ISVTX | ACCESSPERMS)) == unfinished_mode;
}

Result<AcquiredDirectory> acquire_directory(const Directory& parent, const std::string& name, int timeout_seconds) {
    Deadline deadline{std::chrono::seconds(timeout_seconds)};
    do {
        if (auto acquired = TRY(try_to_acquire(parent, name))) return std::move(*acquired);
    } while (deadline.pause());
    return fail_code(ETIMEDOUT, concat("another login is still setting up ", quote(join_path(parent.path, name))));
}

Result<> discard_directory(BorrowedFd parent, const std::string& name, BorrowedFd directory, int seconds) {
    // One that SELinux forbids reading may still be empty.
    Result<> emptied = remove_contents(directory, seconds);
    if (unlinkat(parent.get(), name.c_str(), AT_REMOVEDIR) == 0 || errno == ENOENT) return {};
    if (!emptied) return emptied;
    return fail_errno("cannot remove the directory");
}

namespace {

// No other thread sees the change: entering a mount namespace gave this one a umask of its own.
mode_t thread_umask() {
    const mode_t mask = umask(ACCESSPERMS);
    umask(mask);
    return mask;
}

Result<Directory> create_polydir(const SessionLogin& login, const Polydir& polydir) {
    const Place place = TRY(walk_to_place(polydir.path));
    AcquiredDirectory acquired = TRY(acquire_for_login(login, place.parent, place.name));
    if (!acquired.is_new) return std::move(acquired.directory);
    ScopeExit undo([&] { unlinkat(place.parent.fd.get(), place.name.c_str(), AT_REMOVEDIR); });
    const std::string label = login.selinux ? TRY(login.selinux->default_label(place.path(), S_IFDIR)) : "";
    const Fd opened = TRY(open_and_label(login, acquired.directory, label));
    const mode_t mode = polydir.rule.create->mode.value_or(ACCESSPERMS & ~thread_umask());
    TRY(hand_over(acquired.directory, opened, {polydir.owner, polydir.group, mode}));
    undo.dismiss();
    return std::move(acquired.directory);
}

Result<Directory> find_or_make_parent(std::string_view path) {
    auto found = walk_to_directory(path);
    if (found || found.error().code != ENOENT) return found;
    const Place place = TRY(walk_to_place(path));
    if (mkdirat(place.parent.fd.get(), place.name.c_str(), 0) != 0 && errno != EEXIST)
        return fail_errno("cannot make ", quote(path));
    return enter_directory(place.parent, place.name);
}

} // namespace

Result<Directory> open_polydir(const SessionLogin& login, const Polydir& polydir) {
    auto found = walk_to_directory(polydir.path);
    // What outlives a session still has that session's removed tmpdir here, and nothing can be mounted on it.
    if (found && found->status.st_nlink == 0 && TRY(unmount_directory(*found))) found = walk_to_directory(polydir.path);
    const bool is_missing = found ? is_unfinished(*found) : found.error().code == ENOENT;
    if (is_missing && polydir.rule.create) return create_polydir(login, polydir);
    return found;
}

Result<Directory> open_instance_parent(const SessionLogin& login, const Polydir& polydir) {
    Directory parent = TRY(find_or_make_parent(parent_of_prefix(polydir.prefix)));
    if (polydir.rule.ignores_parent_mode || login.settings.ignore_instance_parent_mode) return parent;
    const auto refuse = [&](const std::string& fault) {
        return fail(Status::session_err, concat("the instance parent ", quote(parent.path), fault));
    };
    if (parent.status.st_uid != 0) return refuse(concat(" belongs to uid ", parent.status.st_uid, ", not to root"));
    if (const mode_t mode = parent.status.st_mode & ACCESSPERMS; mode != 0)
        return refuse(printed(" has mode %03o, not 000", mode));
    return parent;
}

Result<AcquiredDirectory> acquire_for_login(const SessionLogin& login, const Directory& parent,
                                            const std::string& name) {
    constexpr int seconds_besides_script = 30;
    return acquire_directory(parent, name, static_cast<int>(*login.settings.init_timeout) + seconds_besides_script);
}

Result<Fd> open_and_label(const SessionLogin& login, const Directory& directory, const std::string& label) {
    Fd fd = TRY(open_for_changes(directory));
    if (login.selinux && !label.empty())
        TRY(with_status(with_context(login.selinux->set_label(fd, label), quote(directory.path)), Status::service_err));
    return fd;
}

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

Result<std::vector<std::string>> unlocked_tmpdirs(const Directory& parent, const std::string& stem) {
    const auto is_marked = [&](const std::string& name) {
        const auto fd = open_at(parent.fd, name, O_RDONLY | O_DIRECTORY | O_NOFOLLOW);
        return fd && fgetxattr(fd->get(), tmpdir_mark, nullptr, 0) >= 0;
    };
    auto names = TRY(list_names(parent.fd));
    std::erase_if(names, [&](const std::string& name) {
        return !name.starts_with(stem) || name.size() != stem.size() + random_length ||
               NameLock::is_held(parent, name).value_or(true) || !is_marked(name);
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

Result<> sweep(const ModuleCall& call, const Directory& parent, const std::string& stem) {
    const auto names = TRY(unlocked_tmpdirs(parent, stem));
    if (names.empty()) return {};
    const std::string sources = TRY(mounted_sources());
    const Deadline deadline{std::chrono::seconds(sweep_seconds)};
    for (const std::string& name : names) {
        if (deadline.left() == Duration::zero()) break;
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

TmpdirLease::TmpdirLease(const Directory& parent, AcquiredDirectory& acquired)
    : parent_(acquired.name_lock.release()), parent_status_(parent.status), status_(acquired.directory.status),
      path_(acquired.directory.path) {}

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

Result<AcquiredDirectory> make_tmpdir(const ModuleCall& call, const Directory& parent, const std::string& stem) {
    for (int attempts_left = 100;; --attempts_left) {
        const std::string name = stem + TRY(random_ending());
        NameLock name_lock = TRY(NameLock::take(parent, name));
        auto made = make_private_directory(parent, name, unfinished_mode);
        if (!made && made.error().code == EEXIST && attempts_left > 0) continue;
        AcquiredDirectory acquired{TRY(std::move(made)), true, std::move(name_lock)};
        // No later login would remove it before it is marked.
        ScopeExit undo([&] {
            if (parent.is_root_only) unlinkat(parent.fd.get(), name.c_str(), AT_REMOVEDIR);
        });
        const auto fd = open_for_changes(acquired.directory);
        if (!fd || fsetxattr(fd->get(), tmpdir_mark, "", 0, 0) != 0)
            call.log(Level::warning, "cannot mark ", quote(acquired.directory.path),
                     ": it stays if this login is killed");
        undo.dismiss();
        return acquired;
    }
}

void sweep_tmpdirs(const ModuleCall& call, const Directory& parent, const std::string& stem) {
    if (const auto swept = sweep(call, parent, stem); !swept)
        call.log(Level::warning, "cannot tidy ", quote(parent.path), ": ", swept.error().message);
}

} // namespace gatehouse::pam_namespace
