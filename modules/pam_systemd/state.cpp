#include "pam_systemd/state.hpp"

#include "base/strings.hpp"
#include "os/path_walk.hpp"

#include <sys/file.h>
#include <unistd.h>

#include <cstdio>

namespace gatehouse::pam_systemd {
namespace {

constexpr const char* user_file = "user";
constexpr const char* draft_file = "draft";
constexpr const char* stuck_file = "stuck";

// Nothing if the last holder removed the directory meanwhile.
Result<std::optional<LockedFile>> lock_directory(const std::string& path, Patience patience) {
    if (mkdir(path.c_str(), S_IRWXU) != 0 && errno != EEXIST) return fail_errno("cannot make ", path);
    auto opened = open_at(working_directory, path, O_RDONLY | O_DIRECTORY | O_NOFOLLOW);
    if (!opened && opened.error().code == ENOENT) return std::nullopt;
    LockedFile locked = TRY(with_context(LockedFile::lock(TRY(std::move(opened)), LockKind::flock, patience), path));
    struct stat current{};
    if (stat(path.c_str(), &current) != 0 || !is_same_file(current, TRY(status_of(locked.fd())))) return std::nullopt;
    return locked;
}

} // namespace

Result<> make_state_directory() {
    constexpr Ownership root_alone{.mode = S_IRWXU};
    const Place place = TRY(walk_to_place(state_directory));
    const Directory state = TRY(enter_or_make_directory(place.parent, place.name, root_alone));
    if (state.status.st_uid != 0 || (state.status.st_mode & (S_IRWXG | S_IRWXO)) != 0)
        return fail(concat(state_directory, " must belong to root and have mode 0700"));
    TRY(enter_or_make_directory(state, std::string(last_component(users_directory)), root_alone));
    return {};
}

Result<SharedNumber> SharedNumber::open(std::string_view file, std::size_t index) {
    const std::string path = concat(state_directory, '/', file);
    const Fd fd = TRY(open_at(working_directory, path, O_RDWR | O_CREAT | O_NOFOLLOW, S_IRUSR | S_IWUSR));
    const std::size_t offset = index * sizeof(std::uint64_t);
    // Reserving the room now makes a full /run an error here, and not a SIGBUS later.
    const auto reserve = [&] { return fallocate(fd.get(), 0, static_cast<off_t>(offset), sizeof(std::uint64_t)); };
    if (retry_interrupted(reserve) != 0) return fail_errno("cannot reserve room in ", path);

    const auto page_size = static_cast<std::size_t>(getpagesize());
    const auto page_start = static_cast<off_t>(offset - offset % page_size);
    SharedNumber shared;
    shared.page_ = TRY(with_context(map_file(fd, page_start, page_size, PROT_READ | PROT_WRITE), path));
    shared.number_ = static_cast<std::uint64_t*>(shared.page_.get()) + offset % page_size / sizeof(std::uint64_t);
    return shared;
}

Result<std::vector<uid_t>> users_with_state() {
    std::vector<uid_t> uids;
    auto reader = TRY(DirectoryReader::open(users_directory));
    while (const auto entry = TRY(reader.next()))
        if (const auto uid = parse_integer<uid_t>(entry->name)) uids.push_back(*uid);
    std::ranges::sort(uids);
    return uids;
}

Result<std::optional<std::string>> next_login_id(DirectoryReader& reader) {
    while (auto entry = TRY(reader.next()))
        if (is_session_id(entry->name)) return std::move(entry->name);
    return std::nullopt;
}

Result<UserRecord> UserFiles::user() const {
    const std::string path = path_of(user_file);
    const auto text = TRY(read_if_present(path));
    return text ? parse_user_record(path, *text) : UserRecord{};
}

Result<std::optional<LoginRecord>> UserFiles::login(const std::string& id) const {
    const std::string path = path_of(id);
    const auto text = TRY(read_if_present(path));
    if (!text) return std::nullopt;
    return TRY(parse_login_record(path, *text));
}

Result<std::vector<std::string>> UserFiles::login_ids() const {
    std::vector<std::string> ids;
    auto reader = TRY(DirectoryReader::open(directory_));
    while (auto id = TRY(next_login_id(reader))) ids.push_back(std::move(*id));
    return ids;
}

Result<bool> UserFiles::is_held(const std::string& id) const {
    const std::string path = path_of(id);
    auto opened = open_at(working_directory, path, O_RDONLY | O_NONBLOCK);
    if (!opened && opened.error().code == ENOENT) return false;
    const Fd file = TRY(std::move(opened));
    if (flock(file.get(), LOCK_SH | LOCK_NB) == 0) return false;
    if (errno == EWOULDBLOCK) return true;
    return fail_errno("cannot test the lock on ", path);
}

bool UserFiles::is_stuck() const {
    struct stat status{};
    return stat(path_of(stuck_file).c_str(), &status) == 0;
}

Result<LockedUser> LockedUser::lock(uid_t uid, Patience patience) {
    UserFiles files(uid);
    const Deadline deadline(patience);
    do {
        if (auto locked = TRY(lock_directory(files.directory(), deadline.left())))
            return LockedUser(std::move(files), std::move(*locked));
    } while (deadline.left() > Patience::zero());
    return fail_code(ETIMEDOUT, concat("cannot lock ", files.directory()));
}

LockedUser::~LockedUser() {
    if (lock_.fd().get() >= 0) rmdir(directory().c_str());
}

Result<Fd> LockedUser::draft(std::string_view text) const {
    TRY(remove(draft_file));
    const std::string path = path_of(draft_file);
    Fd file = TRY(open_at(working_directory, path, O_RDWR | O_CREAT | O_EXCL, S_IRUSR | S_IWUSR));
    TRY(with_context(write_all(file, text), path));
    return file;
}

Result<> LockedUser::publish_draft(const std::string& name) const {
    if (renameat(lock_.fd().get(), draft_file, lock_.fd().get(), name.c_str()) != 0)
        return fail_errno("cannot save ", path_of(name));
    return {};
}

Result<> LockedUser::remove(const std::string& name) const {
    if (unlinkat(lock_.fd().get(), name.c_str(), 0) != 0 && errno != ENOENT)
        return fail_errno("cannot remove ", path_of(name));
    return {};
}

Result<> LockedUser::save(const UserRecord& user) const {
    TRY(draft(to_text(user)));
    return publish_draft(user_file);
}

Result<> LockedUser::save(const LoginRecord& login) const {
    TRY(draft(to_text(login)));
    return publish_draft(login.id);
}

Result<Mapping> LockedUser::hold(const LoginRecord& login) const {
    const Fd file = TRY(draft(to_text(login)));
    if (flock(file.get(), LOCK_EX | LOCK_NB) != 0) return fail_errno("cannot lock ", path_of(draft_file));
    Mapping held = TRY(map_file(file, 0, 1, PROT_NONE));
    TRY(publish_draft(login.id));
    return held;
}

Result<> LockedUser::forget_user() const {
    for (const char* name : {draft_file, stuck_file, user_file}) TRY(remove(name));
    return {};
}

Result<> LockedUser::mark_stuck(bool is_stuck) const {
    if (!is_stuck) return remove(stuck_file);
    TRY(draft(""));
    return publish_draft(stuck_file);
}

} // namespace gatehouse::pam_systemd
