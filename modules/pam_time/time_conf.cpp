#include "time_conf.hpp"

namespace gatehouse::pam_time {
namespace {

constexpr std::string_view default_time_conf = "/etc/security/time.conf";

} // namespace

std::string time_conf_path(const Arguments& arguments) {
    const std::string_view named = arguments.option("conffile").value_or("");
    return std::string(named.empty() ? default_time_conf : named);
}

Result<TextFile> read_time_conf(const Arguments& arguments, const Root& root) {
    const std::string path = time_conf_path(arguments);
    if (path != default_time_conf) return read_config(path, root);
    return TRY(read_config_if_present(path, root)).value_or(TextFile{.path = path});
}

} // namespace gatehouse::pam_time
