#include <gatehouse/name_services.hpp>

#include <gatehouse/scope_exit.hpp>
#include <gatehouse/shared_library.hpp>
#include <gatehouse/strings.hpp>
#include <gatehouse/text_file.hpp>

#include <grp.h>
#include <nss.h>

#include <algorithm>
#include <array>

namespace gatehouse {
namespace {

struct Daemon {
    std::string_view service;
    const char* configuration; // Packages list their client in nsswitch.conf even where nobody sets the daemon up.
};

constexpr std::array<Daemon, 3> daemons{{
    {"sss", "/etc/sssd/sssd.conf"},
    {"ldap", "/etc/nslcd.conf"},
    {"winbind", "/etc/samba/smb.conf"},
}};

bool is_down(const std::string& service) {
    // A client that is not installed supplies no groups on any day.
    const auto client = SharedLibrary::load(concat("libnss_", service, ".so.2").c_str());
    nss_status (*ask)(const char*, group*, char*, std::size_t, int*) = nullptr;
    if (!client || !client->bind(ask, concat("_nss_", service, "_getgrnam_r").c_str())) return false;
    group entry{};
    std::array<char, 1024> strings{};
    int code = 0;
    // Not a rule's own word: a daemon may hang up on a name that it finds ill-formed.
    const nss_status status = ask("gatehouse-probe", &entry, strings.data(), strings.size(), &code);
    return status == NSS_STATUS_UNAVAIL || (status == NSS_STATUS_TRYAGAIN && code != ERANGE);
}

} // namespace

Result<std::vector<std::string>> group_services(const Root& root) {
    const TextFile file = TRY(read_config_if_present("/etc/nsswitch.conf", root)).value_or(TextFile());
    std::vector<std::string> services{"files"};
    for (const TextLine& line : file.lines) {
        const auto words = split_words(before(line.text, '#'), " \t:");
        if (words.empty() || words.front() != "group") continue;
        services.clear();
        // Each piece is some services, and then perhaps the start of an action in brackets.
        for (const std::string_view piece : split(before(line.text, '#'), ']'))
            for (const std::string_view word : split_words(before(piece, '['), " \t:"))
                if (word != "group") services.emplace_back(word);
    }
    return services;
}

std::vector<std::string> group_daemons(const Root& root) {
    auto services = group_services(root).value_or(std::vector<std::string>());
    std::erase_if(services, [&](const std::string& service) {
        const auto* const known = std::ranges::find(daemons, service, &Daemon::service);
        struct stat status{};
        return known == daemons.end() || stat(root.locate(known->configuration).c_str(), &status) != 0;
    });
    return services;
}

Result<> require_group_daemons() {
    const NoCancellation held;
    for (const std::string& service : group_daemons())
        if (is_down(service)) return fail(concat("the name service ", service, " does not answer"));
    return {};
}

} // namespace gatehouse
