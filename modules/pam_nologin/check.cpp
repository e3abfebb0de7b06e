#include "notice.hpp"

#include <gatehouse/config_check.hpp>

namespace gatehouse::pam_nologin {

Diagnostics check_configuration(const ConfigCheck& check) {
    const auto notice = check.has_files ? find_notice(check.arguments, check.root) : std::nullopt;
    if (!notice) return {};
    if (const auto text = read_text(notice->path, check.root); !text)
        return {unreadable_file(notice->path, text.error())};
    if ((notice->status.st_mode & S_IROTH) != 0) return {};
    return {{.severity = Severity::warning,
             .name = reads_differently,
             .where = {notice->path},
             .message = "in a program that may not read this notice, Linux-PAM admits everyone and Gatehouse only root",
             .help = "let everyone read it, or remove it"}};
}

} // namespace gatehouse::pam_nologin
