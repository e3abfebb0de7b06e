#include "gecos.hpp"
#include "settings.hpp"

#include <gatehouse/config_check.hpp>

namespace gatehouse::pam_umask {
namespace {

void check_gecos_fields(const TextFile& accounts, SettingReader& reader) {
    constexpr std::size_t gecos = 4;
    for (const TextLine& line : accounts.lines) {
        const auto fields = split(line.text, ':');
        if (fields.size() <= gecos) continue;
        for (const std::string_view entry : split(fields[gecos], ','))
            if (const Wish wish = parse_wish(entry); !wish.fault.empty())
                reader.add_finding(
                    {.name = "bad-setting", .where = accounts.locate(line, entry), .message = wish.fault});
    }
}

} // namespace

Diagnostics check_configuration(const ConfigCheck& check) {
    SettingReader reader(check.arguments, check.system(), check.rule);
    read_settings(check.arguments, reader);
    if (check.has_files)
        if (const auto accounts = read_config("/etc/passwd", check.root)) check_gecos_fields(*accounts, reader);
    return reader.findings();
}

} // namespace gatehouse::pam_umask
