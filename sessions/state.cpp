#include "state.hpp"

#include <gatehouse/files.hpp>
#include <gatehouse/names.hpp>
#include <gatehouse/path_walk.hpp>
#include <gatehouse/strings.hpp>

#include <sys/file.h>
#include <sys/mman.h>
#include <unistd.h>

#include <cstdio>

namespace gatehouse::sessions {
namespace {

constexpr std::array<const char*, 3> role_keys{"tracking-group", "freezer-group", "controller-group"};

template <typename Value>
void add_field(std::string& text, std::string_view key, const Value& value) {
    text += concat(key, '=', value, '\n');
}

void add_branches(std::string& text, const std::vector<Branch>& branches) {
    for (const Branch& branch : branches) {
        add_field(text, role_keys[index_of(branch.role)], branch.group.path());
        if (!branch.origin.path().empty()) add_field(text, "origin", branch.origin.path());
    }
}

template <typename Value>
bool store(const std::optional<Value>& parsed, Value& target) {
    if (parsed) target = *parsed;
    return parsed.has_value();
}

template <typename Integer>
bool store_number(std::string_view text, Integer& target) {
    return store(parse_integer<Integer>(text), target);
}

// Everything in such a group may be killed, so a damaged path must not name a wider one.
bool is_user_group(const Cgroup& group) {
    return group.path().starts_with('/') && is_plain_name(last_component(group.path())) &&
           group.parent().path().ends_with("/user");
}

bool read_branch_field(std::vector<Branch>& branches, std::string_view key, std::string_view value) {
    if (const auto role = enumerator_named<Role>(role_keys, key)) {
        branches.push_back({.role = *role, .group = Cgroup(std::string(value))});
        return is_user_group(branches.back().group);
    }
    if (key != "origin") return true;
    if (!branches.empty()) branches.back().origin = Cgroup(std::string(value));
    return !branches.empty() && value.starts_with('/');
}

bool read_field(LoginRecord& login, std::string_view key, std::string_view value) {
    if (key == "user") login.user = value;
    if (key == "service") login.service = printable(value);
    if (key == "start") return store_number(value, login.start_time);
    if (key == "create-session") return store(parse_boolean(value), login.is_session);
    if (key == "kill-session") return store(parse_boolean(value), login.kill.session);
    if (key == "kill-user") return store(parse_boolean(value), login.kill.user);
    if (key == "leader") return store_number(value, login.leader.pid);
    if (key == "leader-start") return store_number(value, login.leader.start_ticks);
    if (key == "leader-namespace") return store_number(value, login.leader.pid_namespace);
    return read_branch_field(login.branches, key, value);
}

bool read_field(UserRecord& user, std::string_view key, std::string_view value) {
    if (key != "name") return read_branch_field(user.branches, key, value);
    user.names.emplace_back(value);
    return is_usable_user_name(value);
}

template <typename Record>
Result<Record> parse_record(const std::string& path, std::string_view text) {
    Record record;
    unsigned number = 0;
    for (const std::string_view line : split(text, '\n')) {
        ++number;
        if (line.empty()) continue;
        const std::string_view key = before(line, '=');
        if (key == line || line.find('\0') != std::string_view::npos ||
            !read_field(record, key, line.substr(key.size() + 1)))
            return fail_at({path, number}, concat("damaged record: ", quote(line)));
    }
    if (record.branches.empty() || record.branches.front().role != Role::tracking)
        return fail_at({path}, "damaged record: it names no tracking group");
    return record;
}

} // namespace

void UserRecord::include(const LoginRecord& login) {
    if (std::ranges::count(names, login.user) == 0) names.push_back(login.user);
    for (const Branch& branch : login.branches) {
        const Branch lasting{.role = branch.role, .group = branch.group};
        if (std::ranges::count(branches, lasting) == 0) branches.push_back(lasting);
    }
}

bool is_session_id(std::string_view text) {
    return parse_integer<std::uint64_t>(after_prefix(text, "c").value_or(text)).has_value();
}

bool is_usable_user_name(std::string_view name) {
    return is_plain_name(name) && name.find('\n') == std::string_view::npos;
}

std::string to_text(const LoginRecord& login) {
    std::string text;
    add_field(text, "user", login.user);
    add_field(text, "service", login.service);
    add_field(text, "start", login.start_time);
    add_field(text, "create-session", int{login.is_session});
    add_field(text, "kill-session", int{login.kill.session});
    add_field(text, "kill-user", int{login.kill.user});
    add_field(text, "leader", login.leader.pid);
    add_field(text, "leader-start", login.leader.start_ticks);
    add_field(text, "leader-namespace", login.leader.pid_namespace);
    add_branches(text, login.branches);
    return text;
}

std::string to_text(const UserRecord& user) {
    std::string text;
    for (const std::string& name : user.names) add_field(text, "name", name);
    add_branches(text, user.branches);
    return text;
}

Result<LoginRecord> parse_login_record(const std::string& path, std::string_view text) {
    LoginRecord login = TRY(parse_record<LoginRecord>(path, text));
    login.id = last_component(path);
    return login;
}

Result<UserRecord> parse_user_record(const std::string& path, std::string_view text) {
    return parse_record<UserRecord>(path, text);
}

namespace {

constexpr const char* user_file = "user";
constexpr const char* draft_file = "draft";
constexpr const char* stuck_file = "stuck";

// Nothing if the last holder removed the directory meanwhile.
Result<std::optional<LockedFile>> lock_directory(const std::string& path, Duration time_limit) {
    if (mkdir(path.c_str(), S_IRWXU) != 0 && errno != EEXIST) return fail_errno("cannot make ", path);
    auto opened = open_at(working_directory, path, O_RDONLY | O_DIRECTORY | O_NOFOLLOW);
    if (!opened && opened.error().code == ENOENT) return std::nullopt;
    LockedFile locked = TRY(with_context(LockedFile::lock(TRY(std::move(opened)), LockKind::flock, time_limit), path));
    struct stat current{};
    if (stat(path.c_str(), &current) != 0 || !is_same_file(current, TRY(status_of(locked.fd())))) return std::nullopt;
    return locked;
}

Result<Mapping> map_file(BorrowedFd file, off_t offset, std::size_t size, int protection) {
    void* const address = mmap(nullptr, size, protection, MAP_SHARED, file.get(), offset);
    if (address == MAP_FAILED) return fail_errno("cannot map a file");
    return Mapping(address, Unmap{size});
}

} // namespace

void Unmap::operator()(void* address) const {
    munmap(address, size);
}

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

Result<bool> UserFiles::is_record_locked(const std::string& id) const {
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

Result<LockedUser> LockedUser::lock(uid_t uid, Duration time_limit) {
    UserFiles files(uid);
    const Deadline deadline(time_limit);
    do {
        if (auto locked = TRY(lock_directory(files.directory(), deadline.left())))
            return LockedUser(std::move(files), std::move(*locked));
    } while (deadline.left() > Duration::zero());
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

Result<Mapping> LockedUser::save_locked(const LoginRecord& login) const {
    const Fd file = TRY(draft(to_text(login)));
    if (flock(file.get(), LOCK_EX | LOCK_NB) != 0) return fail_errno("cannot lock ", path_of(draft_file));
    Mapping held = TRY(map_file(file, 0, 1, PROT_NONE));
    TRY(publish_draft(login.id));
    return held;
}

Result<> LockedUser::remove_user_record() const {
    for (const char* name : {draft_file, stuck_file, user_file}) TRY(remove(name));
    return {};
}

Result<> LockedUser::mark_stuck(bool is_stuck) const {
    if (!is_stuck) return remove(stuck_file);
    TRY(draft(""));
    return publish_draft(stuck_file);
}

namespace {

std::optional<std::uint32_t> audit_session_id() {
    constexpr auto unset = std::numeric_limits<std::uint32_t>::max();
    const auto text = read_if_present("/proc/self/sessionid");
    const auto id = text && *text ? parse_integer<std::uint32_t>(trim(**text, "\n")) : std::nullopt;
    return id == 0U || id == unset ? std::nullopt : id;
}

// The file has a bit for each id.
Result<bool> reserve_audit_id(std::uint32_t id) {
    constexpr unsigned bits = 64;
    const std::uint64_t bit = std::uint64_t{1} << (id % bits);
    const SharedNumber used = TRY(SharedNumber::open("audit-ids", id / bits));
    return (used.value().fetch_or(bit) & bit) == 0;
}

std::uint64_t own_pid_namespace() {
    struct stat status{};
    return stat("/proc/self/ns/pid", &status) == 0 ? status.st_ino : 0;
}

Result<std::optional<std::uint64_t>> start_of_process(pid_t pid) {
    auto text = read_if_present(concat("/proc/", pid, "/stat"));
    if (!text && text.error().code == ESRCH) return std::nullopt;
    return start_of_running_process(TRY(std::move(text)).value_or(""));
}

} // namespace

Result<std::string> take_session_id() {
    const auto audit_id = audit_session_id();
    if (audit_id && TRY(reserve_audit_id(*audit_id))) return concat(*audit_id);
    return take_counter_id();
}

Result<std::string> take_counter_id() {
    const SharedNumber counter = TRY(SharedNumber::open("counter", 0));
    return concat('c', ++counter.value());
}

std::optional<std::uint64_t> start_of_running_process(std::string_view stat_line) {
    // Counted from the field after the name, which the process chooses and may fill with blanks and brackets.
    constexpr std::size_t state = 0;
    constexpr std::size_t threads = 17;
    constexpr std::size_t start = 19;
    const auto fields = split_words(stat_line.substr(stat_line.rfind(')') + 1));
    if (fields.size() <= start) return std::nullopt;
    const bool has_exited = fields[state] == "X" || (fields[state] == "Z" && fields[threads] == "1");
    return has_exited ? std::nullopt : parse_integer<std::uint64_t>(fields[start]);
}

Result<ProcessIdentity> identify_this_process() {
    const auto start = TRY(start_of_process(getpid()));
    return start ? ProcessIdentity{getpid(), *start, own_pid_namespace()} : ProcessIdentity{};
}

Result<bool> is_live(const UserFiles& files, const std::string& id) {
    if (TRY(files.is_record_locked(id))) return true;
    // The lock is also gone when the leader has executed another program, or ended its handle.
    const auto login = TRY(files.login(id));
    if (!login || login->leader.pid == 0) return false;
    if (login->leader.pid_namespace != own_pid_namespace())
        return login->leaf_in(login->branches.front()).is_populated();
    return TRY(start_of_process(login->leader.pid)) == login->leader.start_ticks;
}

Result<bool> has_processes(const UserRecord& user) {
    for (const Branch& branch : user.branches)
        if (branch.role == Role::tracking && TRY(branch.group.is_populated())) return true;
    return false;
}

} // namespace gatehouse::sessions
