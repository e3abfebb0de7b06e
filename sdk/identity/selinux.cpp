#include <gatehouse/selinux.hpp>

#include "build_config.hpp"

#include <gatehouse/files.hpp>
#include <gatehouse/scope_exit.hpp>

#include <linux/magic.h>
#include <sys/vfs.h>

#include <atomic>
#include <cstdlib>

namespace gatehouse {
namespace {

bool is_absent(BorrowedFd directory, const char* path) {
    struct stat status{};
    return fstatat(directory.get(), path, &status, 0) != 0 && is_absence(errno);
}

bool may_be_selinux_mount(const char* path) {
    struct statfs system{};
    if (statfs(path, &system) == 0) return static_cast<std::uint32_t>(system.f_type) == SELINUX_MAGIC;
    // A refusal may be SELinux's own doing, or a filter's; the library has other ways to tell.
    return !is_absence(errno) && !is_absent(working_directory, path);
}

// A kernel with SELinux makes /sys/fs/selinux as it boots. One descriptor serves both questions, as mounts may change.
bool kernel_lacks_selinux() {
    const Fd directory(open("/sys/fs", O_PATH | O_DIRECTORY | O_CLOEXEC));
    struct statfs system{};
    return directory && fstatfs(directory.get(), &system) == 0 && system.f_type == SYSFS_MAGIC &&
           is_absent(directory, "selinux");
}

bool has_selinux_file_system() {
    static std::atomic<bool> never_will = false;
    if (never_will) return false;
    if (may_be_selinux_mount("/sys/fs/selinux") || may_be_selinux_mount("/selinux")) return true;
    never_will = kernel_lacks_selinux();
    return false;
}

// The offset of the colon before the range, or the size if there is none.
std::size_t end_of_context_type(std::string_view context) {
    int colons = 0;
    for (std::size_t at = 0; at < context.size(); ++at)
        if (context[at] == ':' && ++colons == 3) return at;
    return context.size();
}

} // namespace

Result<std::optional<Selinux>> Selinux::load_if_enabled() {
    if (GATEHOUSE_SELINUX == 0 || !has_selinux_file_system()) return std::nullopt;
    const Selinux selinux(TRY(SharedLibrary::load("libselinux.so.1")));
    if (TRY(selinux.function<int()>("is_selinux_enabled"))() <= 0) return std::nullopt;
    return selinux;
}

std::string Selinux::take(char* allocated) {
    const ScopeExit release([allocated] { std::free(allocated); });
    return allocated != nullptr ? allocated : "";
}

Result<std::string> Selinux::ask(const char* getter) const {
    char* context = nullptr;
    if (TRY(function<int(char**)>(getter))(&context) < 0) return fail_errno("SELinux: ", getter, " failed");
    return take(context);
}

Result<> Selinux::tell(const char* setter, const std::string& context) const {
    if (TRY(function<int(const char*)>(setter))(context.empty() ? nullptr : context.c_str()) < 0)
        return fail_errno("SELinux: ", setter, " failed for ", context.empty() ? "no context" : context.c_str());
    return {};
}

Result<std::string> Selinux::label_of(BorrowedFd file) const {
    char* label = nullptr;
    if (TRY(function<int(int, char**)>("fgetfilecon_raw"))(file.get(), &label) >= 0) return take(label);
    if (errno == ENOTSUP || errno == ENODATA) return std::string();
    return fail_errno("cannot read an SELinux label");
}

Result<> Selinux::set_label(BorrowedFd file, const std::string& label) const {
    if (TRY(function<int(int, const char*)>("fsetfilecon_raw"))(file.get(), label.c_str()) < 0)
        return fail_errno("cannot set the SELinux label ", label);
    return {};
}

Result<std::string> Selinux::default_label(const std::string& path, mode_t type) const {
    constexpr unsigned file_contexts = 0;
    auto* const open_labels = TRY(function<void*(unsigned, const void*, unsigned)>("selabel_open"));
    auto* const look_up = TRY(function<int(void*, char**, const char*, int)>("selabel_lookup_raw"));
    auto* const close_labels = TRY(function<void(void*)>("selabel_close"));
    void* const labels = open_labels(file_contexts, nullptr, 0);
    if (labels == nullptr) return fail_errno("cannot read the SELinux file contexts");
    const ScopeExit release([&] { close_labels(labels); });
    char* label = nullptr;
    if (look_up(labels, &label, path.c_str(), static_cast<int>(type)) < 0 && errno != ENOENT)
        return fail_errno("cannot find the SELinux label for ", quote(path));
    return take(label);
}

Result<SelinuxUser> Selinux::user_for_login(const std::string& login) const {
    char* name = nullptr;
    char* level = nullptr;
    if (TRY(function<int(const char*, char**, char**)>("getseuserbyname"))(login.c_str(), &name, &level) < 0)
        return fail(concat("no SELinux user is mapped to ", quote(login)));
    const ScopeExit release([level] { std::free(level); });
    return SelinuxUser{take(name), level != nullptr ? level : ""};
}

Result<std::string> Selinux::default_context(const SelinuxUser& user) const {
    auto* const find =
        TRY(function<int(const char*, const char*, const char*, char**)>("get_default_context_with_level"));
    char* context = nullptr;
    if (find(user.name.c_str(), user.level.empty() ? nullptr : user.level.c_str(), nullptr, &context) < 0)
        return fail(concat("the SELinux user ", quote(user.name), " has no default context"));
    return to_raw(take(context));
}

Result<std::string> Selinux::member_label(const std::string& subject, const std::string& object,
                                          const char* object_class) const {
    const auto class_number = TRY(function<unsigned short(const char*)>("string_to_security_class"))(object_class);
    auto* const compute =
        TRY(function<int(const char*, const char*, unsigned short, char**)>("security_compute_member_raw"));
    char* label = nullptr;
    if (compute(subject.c_str(), object.c_str(), class_number, &label) < 0)
        return fail_errno("the SELinux policy names no member of ", object, " for ", subject);
    return take(label);
}

Result<std::string> Selinux::to_raw(const std::string& translated) const {
    char* raw = nullptr;
    if (TRY(function<int(const char*, char**)>("selinux_trans_to_raw_context"))(translated.c_str(), &raw) < 0)
        return fail(concat("cannot translate the SELinux context ", quote(translated)));
    return take(raw);
}

std::string_view range_of_context(std::string_view context) {
    const std::size_t end = end_of_context_type(context);
    return end == context.size() ? std::string_view() : context.substr(end + 1);
}

std::string context_with_range(std::string_view context, std::string_view range) {
    return concat(context.substr(0, end_of_context_type(context)), range.empty() ? "" : ":", range);
}

} // namespace gatehouse
