// Sets the session's umask, and the priority and file size limit that the user's GECOS field asks for.
#include <gatehouse/declaration.hpp>

#include "gecos.hpp"

#include <gatehouse/setting_reader.hpp>

#include <unistd.h>

namespace gatehouse::pam_umask {

struct Settings {
    Mode umask{"umask",
               std::nullopt,
               "The mask, for users whose GECOS field gives none.",
               {.placeholder = "MASK", .alias = "UMASK"}};
    Flag usergroups{"usergroups", "For a user other than root whose primary group has their name, give the group the "
                                  "owner's bits: 022 becomes 002. A mask from the GECOS field is not changed."};
    Flag nousergroups{"nousergroups", "Undo an earlier `usergroups`. This is the default."};
    Flag silent{"silent", "Accepted; the module shows nothing, and logs only errors."};
    File login_defs{login_defs_path, "Its `UMASK` serves if the rule gives none."};
    File login_defaults{"/etc/default/login", "Its `UMASK` is the last resort."};
};

namespace {

bool has_own_group(const Logger& logger, const Account& account) {
    if (account.is_root()) return false;
    const auto group = find_group(account.gid);
    if (!group) logger.log(group.error());
    return group && *group && (*group)->name == account.name;
}

// A source whose value is of no use is passed over for the next.
std::optional<mode_t> wanted_mask(const Settings& settings, SettingReader& reader) {
    std::optional<mode_t> mask = settings.umask.get();
    if (!mask) mask = reader.key_mode("UMASK", settings.login_defs);
    if (!mask) mask = reader.key_mode("UMASK", settings.login_defaults);
    return mask;
}

void set_mask(const Settings& settings, const Logger& logger, const Account& account) {
    SettingReader reader;
    const std::optional<mode_t> wanted = wanted_mask(settings, reader);
    log_errors(logger, reader.findings());
    const bool shares =
        settings.usergroups.position() > settings.nousergroups.position() && has_own_group(logger, account);
    if (!wanted && !shares) return;
    // The mask can only be read by setting it, so it is the strictest one for that moment.
    mode_t mask = wanted ? *wanted : umask(ACCESSPERMS);
    if (shares) mask = (mask & ~mode_t{S_IRWXG}) | (mask & S_IRWXU) >> 3U;
    umask(mask);
}

Result<> grant_wish(const Wish& wish) {
    if (wish.mask) umask(*wish.mask);
    if (wish.file_bytes) {
        const rlimit limit{*wish.file_bytes, *wish.file_bytes};
        if (setrlimit(RLIMIT_FSIZE, &limit) != 0) return fail_errno("cannot limit the size of files");
    }
    errno = 0;
    if (wish.priority_change && nice(*wish.priority_change) == -1 && errno != 0)
        return fail_errno("cannot change the priority");
    return {};
}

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

struct Umask {
    static constexpr About about{.summary = "sets the file creation mask", .role = Role::helper, .ignores_case = true};
    using Settings = pam_umask::Settings;

    static void describe(const Settings& /*settings*/, Description& it) {
        it.always().returns(success_ignore_or_failure);
    }

    static Diagnostics check(const Settings& settings, const Host& host, const Location& /*rule*/) {
        if (!host.has_files()) return {};
        SettingReader reader(host.root());
        wanted_mask(settings, reader);
        if (const auto accounts = read_config("/etc/passwd", host.root())) check_gecos_fields(*accounts, reader);
        return reader.findings();
    }

    static Outcome open_session(const Settings& settings, ModuleCall& call) {
        const Account account = TRY(call.account());
        set_mask(settings, call, account);
        for (const std::string_view entry : split(account.gecos, ',')) {
            const Wish wish = parse_wish(entry);
            if (!wish.fault.empty()) call.log(Level::error, account.name, ": ", wish.fault);
            if (const auto applied = grant_wish(wish); !applied)
                call.log(Level::error, "ignoring ", quote(entry), " in the GECOS field of ", account.name, ": ",
                         applied.error().message);
        }
        return Status::success;
    }
    static Outcome close_session(ModuleCall& /*call*/) { return Status::success; }
};

} // namespace gatehouse::pam_umask

GATEHOUSE_DECLARE(pam_umask, gatehouse::pam_umask::Umask, open_session, close_session)
