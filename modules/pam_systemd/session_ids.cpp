#include "pam_systemd/session_ids.hpp"

#include "base/files.hpp"
#include "base/strings.hpp"
#include "pam_systemd/state.hpp"

namespace gatehouse::pam_systemd {
namespace {

std::optional<std::uint32_t> audit_session_id() {
    constexpr auto unset = std::numeric_limits<std::uint32_t>::max();
    const auto text = read_if_present("/proc/self/sessionid");
    const auto id = text && *text ? parse_integer<std::uint32_t>(trim(**text, "\n")) : std::nullopt;
    return id == 0U || id == unset ? std::nullopt : id;
}

// The file has a bit for each id.
Result<bool> claim_audit_id(std::uint32_t id) {
    constexpr unsigned bits = 64;
    const std::uint64_t bit = std::uint64_t{1} << (id % bits);
    const SharedNumber used = TRY(SharedNumber::open("audit-ids", id / bits));
    return (used.value().fetch_or(bit) & bit) == 0;
}

} // namespace

Result<std::string> take_session_id() {
    const auto audit_id = audit_session_id();
    if (audit_id && TRY(claim_audit_id(*audit_id))) return concat(*audit_id);
    return take_counter_id();
}

Result<std::string> take_counter_id() {
    const SharedNumber counter = TRY(SharedNumber::open("counter", 0));
    return concat('c', ++counter.value());
}

} // namespace gatehouse::pam_systemd
