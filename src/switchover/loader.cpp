#include "switchover/loader.hpp"

#include "base/files.hpp"
#include "base/strings.hpp"
#include "switchover/programs.hpp"
#include "switchover/state_files.hpp"

#include <dlfcn.h>
#include <sys/auxv.h>

namespace gatehouse::switchover {

Result<std::optional<std::string>> preferred_directory() {
    const auto text = TRY(read_if_present(setting_file));
    if (!text) return std::nullopt;
    for (const std::string_view line : split(*text, '\n'))
        if (trim(line).starts_with('/')) return std::string(trim(line));
    return "";
}

Result<> prefer_directory(const std::optional<std::string>& directory) {
    // The file stays, empty, until the cache has followed: while there is none, the cache owes nothing to us.
    const Result<> written =
        write_state(setting_file,
                    concat("# Written by 'pamctl enable'. To go back: pamctl disable\n", directory.value_or(""), '\n'));
    if (!written) TRY(directory ? written : remove_state(setting_file));
    // -X leaves other libraries' links as they are.
    TRY(run_successfully({"/sbin/ldconfig", "-X"}));
    return directory ? Result<>() : remove_state(setting_file);
}

Result<std::optional<std::string>> library_in_use(const Copy& copy) {
    Dl_info loader{};
    // NOLINTNEXTLINE(performance-no-int-to-ptr): the kernel passes the loader's address as a number
    if (dladdr(reinterpret_cast<void*>(getauxval(AT_BASE)), &loader) == 0) return fail("cannot find the loader");
    // libpam_misc needs libpam and has no search path of its own, just like login or su.
    const Finished listing =
        TRY(run_to_end({loader.dli_fname, "--list", concat(copy.library_directory, "/libpam_misc.so.0")}));
    for (const std::string_view line : split(listing.output, '\n'))
        if (const auto rest = after_prefix(trim(line), "libpam.so.0 => "))
            return real_path(std::string(rest->substr(0, rest->rfind(" ("))));
    return std::nullopt;
}

} // namespace gatehouse::switchover
