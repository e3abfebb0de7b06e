#include "pam_systemd/description.hpp"

#include "base/strings.hpp"

#include <unistd.h>

namespace gatehouse::pam_systemd {
namespace {

bool is_this_host(std::string_view host) {
    const std::string name = concat('.', to_lower(trim(host, ".")));
    return host.empty() || name.ends_with(".localhost") || name.ends_with(".localhost.localdomain");
}

// Programs that have no terminal yet put other things into PAM_TTY.
void interpret_tty(std::string_view tty, Description& session) {
    if (tty.find(':') != std::string_view::npos) {
        if (session.display.empty()) session.display = tty;
    } else if (tty == "cron") {
        session.type = "unspecified";
        session.session_class = "background";
    } else if (tty == "ssh") {
        session.type = "tty";
        session.session_class = "user";
    } else {
        session.tty = after_prefix(tty, "/dev/").value_or(tty);
    }
}

void fill_in_defaults(Description& session) {
    if (session.type.empty() && !session.display.empty()) session.type = "x11";
    if (session.type.empty()) session.type = session.tty.empty() ? "unspecified" : "tty";
    if (session.session_class.empty()) session.session_class = session.type == "unspecified" ? "background" : "user";
}

} // namespace

Description describe_session(const Call& call, const Settings& settings) {
    const auto item = [&](Item which) { return std::string(call.item(which).value_or("")); };
    const auto variable_or = [&](std::string_view name, std::string_view otherwise) {
        const std::string_view value = call.variable(name).value_or("");
        return std::string(value.empty() ? otherwise : value);
    };
    Description session{.service = item(Item::service),
                        .type = variable_or("XDG_SESSION_TYPE", settings.session_type),
                        .session_class = variable_or("XDG_SESSION_CLASS", settings.session_class),
                        .desktop = variable_or("XDG_SESSION_DESKTOP", settings.desktop),
                        .display = item(Item::x_display),
                        .remote_user = item(Item::remote_user),
                        .remote_host = item(Item::remote_host)};
    const std::string tty = item(Item::tty);
    interpret_tty(tty, session);
    fill_in_defaults(session);
    session.is_remote = !is_this_host(session.remote_host);

    if (!session.is_remote && tty != "ssh" && tty != "cron" && getuid() == 0) {
        session.seat = variable_or("XDG_SEAT", "");
        const bool has_vts = session.seat.empty() || session.seat == "seat0";
        if (has_vts) session.vt = parse_integer<std::uint32_t>(variable_or("XDG_VTNR", "")).value_or(0);
    }
    return session;
}

} // namespace gatehouse::pam_systemd
