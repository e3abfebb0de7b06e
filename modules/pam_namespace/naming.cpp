#include "pam_namespace/naming.hpp"

#include <md5.h>

#include <array>

namespace gatehouse::pam_namespace {
namespace {

constexpr std::size_t longest_instance_name = 80;

// The policy may not let a login program open the directory, and from version 3.4 libselinux can do without.
Result<std::string> label_of_directory(const Selinux& selinux, const Directory& directory) {
    auto label = selinux.label_of(directory.fd);
    if (label || label.error().code != EBADF) return label;
    return selinux.label_of(TRY(open_for_changes(directory)));
}

// Empty if nothing has chosen the session's context.
Result<std::string> session_context(const Login& login) {
    const Selinux& selinux = *login.selinux;
    if (login.call.has("use_current_context")) return selinux.current_context();
    if (login.call.has("use_default_context"))
        return selinux.default_context(TRY(selinux.user_for_login(login.user.name)));
    return selinux.exec_context();
}

// Nothing if the instance is to go by the user's name.
Result<std::optional<std::string>> label_for_session(const Login& login, const Polydir& polydir,
                                                     const std::string& real_label) {
    if (!login.selinux || !polydir.rule.depends_on_selinux()) return std::nullopt;
    const std::string session = TRY(session_context(login));
    if (session.empty()) {
        login.call.log(Level::warning, polydir.rule.where.to_string(),
                       ": no SELinux context is set for the session, so the instance goes by the user's name alone");
        return std::nullopt;
    }
    if (real_label.empty()) return fail(Status::session_err, concat(quote(polydir.path), " has no SELinux label"));
    if (polydir.rule.method == Method::level) return context_with_range(real_label, range_of_context(session));
    return TRY(login.selinux->member_label(session, real_label, "dir"));
}

} // namespace

std::string md5_hex(std::string_view text) {
    std::array<char, MD5_DIGEST_STRING_LENGTH> digest{};
    return MD5Data(reinterpret_cast<const std::uint8_t*>(text.data()), text.size(), digest.data());
}

std::string stored_name(std::string_view name, bool always_hash) {
    if (always_hash) return md5_hex(name);
    if (name.size() <= longest_instance_name) return std::string(name);
    const std::string ending = concat('_', md5_hex(name));
    return concat(name.substr(0, longest_instance_name - ending.size()), ending);
}

Result<InstanceIdentity> identify_instance(const Login& login, const Polydir& polydir, const Directory& real) {
    InstanceIdentity identity{.name = login.user.name};
    if (login.selinux) identity.label = TRY(label_of_directory(*login.selinux, real));
    if (const auto label = TRY(label_for_session(login, polydir, identity.label)))
        identity = {polydir.rule.is_shared ? *label : concat(*label, '_', login.user.name), *label};
    identity.name = stored_name(identity.name, login.call.has("gen_hash"));
    return identity;
}

} // namespace gatehouse::pam_namespace
