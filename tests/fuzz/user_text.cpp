// Text that a user chooses: a GECOS entry, an SELinux range, and the names that go into an audit record.
#include "fuzz.hpp"
#include "modules/pam_umask/gecos.hpp"

#include <gatehouse/audit_field.hpp>
#include <gatehouse/selinux.hpp>

#include <algorithm>

using namespace gatehouse;
using fuzz::require;

namespace {

bool is_one_field(std::string_view value) {
    return !value.empty() && std::ranges::none_of(value, [](unsigned char byte) { return byte <= ' '; });
}

std::string decoded(std::string_view value) {
    if (value.starts_with('"')) return std::string(before(value.substr(1), '"'));
    std::string text;
    for (; !value.empty(); value.remove_prefix(2))
        text += static_cast<char>(parse_integer<unsigned char>(value.substr(0, 2), 16).value());
    return text;
}

} // namespace

FUZZ_TARGET(bytes) {
    const std::string plain = plain_audit_value(bytes);
    require(is_one_field(plain) && plain.size() <= longest_audit_field);
    const std::string encoded = encoded_audit_value(bytes);
    require(is_one_field(encoded) && decoded(encoded) == bytes);

    const pam_umask::Wish wish = pam_umask::parse_wish(bytes);
    require(wish.mask.value_or(0) <= ALLPERMS && wish.file_bytes.value_or(0) % 512 == 0);

    const std::string context = context_with_range("user:role:type:s0", bytes);
    require(range_of_context(context) == bytes && context_with_range(context, "") == "user:role:type");
    require(bytes.ends_with(range_of_context(bytes)));
}
