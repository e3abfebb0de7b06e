#include "update.hpp"

#include <gatehouse/files.hpp>
#include <gatehouse/helper.hpp>
#include <gatehouse/scope_exit.hpp>

#include <unistd.h>

#include <cstdio>
#include <cstdlib>

namespace gatehouse::pam_motd {
namespace {

constexpr const char* script_directory = "/etc/update-motd.d";
constexpr const char* dynamic_motd = "/run/motd.dynamic";
constexpr const char* script_runner = "umask 022 && cd / && exec /usr/bin/env -i "
                                      "PATH=/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin "
                                      "run-parts --lsbsysinit \"$0\" 2>/dev/null";

Result<std::string> run_scripts() {
    std::string output;
    const CaptureOutput keep = [&](std::string_view piece) {
        if (output.size() <= text_file_limit) output += piece;
    };
    const Ending ending = TRY(run_helper({.arguments = {"/bin/sh", "-c", script_runner, script_directory},
                                          .output = keep,
                                          .time_limit = std::chrono::minutes(1),
                                          .uid = 0}));
    if (!ending.is_success()) return fail(concat("the scripts in ", script_directory, " failed: ", ending.to_string()));
    if (output.size() > text_file_limit) return fail(concat("the scripts in ", script_directory, " wrote over 1 MiB"));
    return output;
}

// Each login has a draft of its own, so none has to wait for another.
Result<> publish_motd(std::string_view text) {
    std::string draft = concat(dynamic_motd, ".XXXXXX");
    const Fd file(mkostemp(draft.data(), O_CLOEXEC));
    if (!file) return fail_errno("cannot write ", dynamic_motd);
    ScopeExit discard([&] { unlink(draft.c_str()); });
    TRY(with_context(write_all(file, text), draft));
    if (fchmod(file.get(), 0644) != 0 || rename(draft.c_str(), dynamic_motd) != 0)
        return fail_errno("cannot replace ", dynamic_motd);
    discard.dismiss();
    return {};
}

} // namespace

Result<> update_dynamic_motd() {
    struct stat status{};
    if (geteuid() != 0 || stat(script_directory, &status) != 0 || !S_ISDIR(status.st_mode)) return {};
    return publish_motd(TRY(run_scripts()));
}

} // namespace gatehouse::pam_motd
