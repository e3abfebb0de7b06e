#include "output.hpp"

#include <gatehouse/path_walk.hpp>

#include <unistd.h>

#include <array>
#include <ctime>

namespace gatehouse::pam_exec {
namespace {

constexpr std::size_t longest_message = 4095;

Result<> require_safe(const Place& place, const struct stat& log, uid_t writer) {
    if (place.parent.is_root_only || (S_ISREG(log.st_mode) && log.st_nlink == 1 && log.st_uid == writer)) return {};
    return fail_code(EPERM, "others can write to its directory, and it is not a plain file of our own");
}

Result<Fd> open_log(std::string_view path) {
    const Place place = TRY(walk_to_place(path));
    const int caution = place.parent.is_root_only ? 0 : O_NOFOLLOW | O_NONBLOCK;
    Fd log = TRY(open_at(place.parent.fd, place.name, O_WRONLY | O_APPEND | O_CREAT | caution, 0644));
    TRY(require_safe(place, TRY(status_of(log)), geteuid()));
    return log;
}

} // namespace

void LineSender::add(std::string_view piece) {
    for (const char character : piece) {
        if (character != '\n') line_ += character;
        if (character == '\n' || line_.size() == longest_message) send_line();
    }
}

void LineSender::finish() {
    if (!line_.empty()) send_line();
}

void LineSender::send_line() {
    std::ignore = call_.send(PAM_TEXT_INFO, line_);
    line_.clear();
}

Result<Fd> begin_log_entry(std::string_view path) {
    Fd log = TRY(with_context(open_log(path), concat("cannot log to ", path)));
    const std::time_t now = std::time(nullptr);
    std::array<char, 32> date{};
    if (ctime_r(&now, date.data()) != nullptr) TRY(with_context(write_all(log, concat("*** ", date.data())), path));
    return log;
}

Result<> require_usable_log(std::string_view path) {
    const Place place = TRY(walk_to_place(path));
    struct stat status{};
    if (fstatat(place.parent.fd.get(), place.name.c_str(), &status, AT_SYMLINK_NOFOLLOW) != 0) return {};
    if (S_ISDIR(status.st_mode)) return fail_code(EISDIR, "cannot open it");
    return require_safe(place, status, 0);
}

} // namespace gatehouse::pam_exec
