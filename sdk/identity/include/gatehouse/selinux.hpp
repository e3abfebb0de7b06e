// libselinux, loaded only where the kernel runs SELinux. Contexts are raw (untranslated) unless a name says otherwise.
// Signatures are spelt here and not taken from its headers, so that a build without SELinux needs none of them.
#pragma once

#include <gatehouse/fd.hpp>
#include <gatehouse/shared_library.hpp>

namespace gatehouse {

struct SelinuxUser {
    std::string name;
    std::string level; ///< Empty under a policy without levels.
};

class Selinux {
public:
    /// Nothing where SELinux is off, or the build leaves it out. An error if it is on and the library will not load.
    static Result<std::optional<Selinux>> load_if_enabled();

    // The calling thread's contexts. Empty means that none is set, and sets none.
    [[nodiscard]] Result<std::string> current_context() const { return ask("getcon_raw"); }
    [[nodiscard]] Result<std::string> previous_context() const { return ask("getprevcon_raw"); }
    [[nodiscard]] Result<std::string> exec_context() const { return ask("getexeccon_raw"); }
    [[nodiscard]] Result<std::string> file_creation_context() const { return ask("getfscreatecon_raw"); }
    [[nodiscard]] Result<std::string> key_creation_context() const { return ask("getkeycreatecon_raw"); }
    Result<> set_key_creation_context(const std::string& context) const { return tell("setkeycreatecon_raw", context); }
    Result<> set_exec_context(const std::string& context) const { return tell("setexeccon_raw", context); }
    Result<> set_file_creation_context(const std::string& context) const { return tell("setfscreatecon_raw", context); }

    // O_PATH is EBADF before libselinux 3.4. The label is empty on a file system that keeps none.
    [[nodiscard]] Result<std::string> label_of(BorrowedFd file) const;
    Result<> set_label(BorrowedFd file, const std::string& label) const;
    /// What the policy's file contexts give a file of that path and type. Empty if they give none.
    [[nodiscard]] Result<std::string> default_label(const std::string& path, mode_t type) const;

    [[nodiscard]] Result<SelinuxUser> user_for_login(const std::string& login) const;
    /// The context that a session of this user gets when the calling process starts it.
    [[nodiscard]] Result<std::string> default_context(const SelinuxUser& user) const;
    /// The label of the member of a polyinstantiated object, of a class such as "dir", that `subject` is to see.
    [[nodiscard]] Result<std::string> member_label(const std::string& subject, const std::string& object,
                                                   const char* object_class) const;
    [[nodiscard]] Result<std::string> to_raw(const std::string& translated) const;

    /// Any other function of the library: TRY(selinux.function<int()>("security_getenforce"))().
    template <typename Signature>
    [[nodiscard]] Result<Signature*> function(const char* name) const {
        Signature* found = nullptr;
        TRY(library_.bind(found, name));
        return found;
    }

    /// The text of a string that the library allocated, which this frees. Null gives an empty one.
    static std::string take(char* allocated);

private:
    explicit Selinux(SharedLibrary library) : library_(library) {}
    Result<std::string> ask(const char* getter) const;
    Result<> tell(const char* setter, const std::string& context) const;

    SharedLibrary library_;
};

/// The level or range of "user:role:type:range". Empty if it has none.
std::string_view range_of_context(std::string_view context);
std::string context_with_range(std::string_view context, std::string_view range);

} // namespace gatehouse
