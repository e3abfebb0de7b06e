#include <gatehouse/random.hpp>

#include <gatehouse/fd.hpp>

#include <sys/random.h>

namespace gatehouse {
namespace {

Result<> fill_from_device(std::span<char> bytes) {
    const Fd device = TRY(open_at(working_directory, "/dev/urandom", O_RDONLY | O_NONBLOCK));
    // A file that was copied into a chroot would give the same bytes every time.
    if (!S_ISCHR(TRY(status_of(device)).st_mode)) return fail("/dev/urandom is not a device");
    if (TRY(read_fully(device, bytes)) != bytes.size()) return fail("/dev/urandom gave too few");
    return {};
}

} // namespace

Result<> fill_randomly(std::span<char> bytes) {
    if (getrandom(bytes.data(), bytes.size(), GRND_NONBLOCK) == std::ssize(bytes)) return {};
    return with_context(fill_from_device(bytes), "cannot get random bytes");
}

} // namespace gatehouse
