// Shows a message, from its arguments or a file, with items filled in.
#include <gatehouse/declaration.hpp>

#include "expansion.hpp"

#include <gatehouse/host_name.hpp>
#include <gatehouse/strings.hpp>

namespace gatehouse::pam_echo {
namespace {

std::string expansion_of(const ModuleCall& call, char letter) {
    const auto shown = [&](Item item) { return printable(call.item(item).value_or("(null)")); };
    switch (letter) {
    case 'H': return shown(Item::remote_host);
    case 'h': return host_name();
    case 's': return shown(Item::service);
    case 't': return shown(Item::tty);
    case 'U': return shown(Item::remote_user);
    case 'u': return shown(Item::user);
    default: return {letter};
    }
}

Result<std::optional<std::string>> message_in(const std::string& path, const Logger& logger) {
    const auto file = TRY(read_config_if_present(path));
    if (file && file->damage) logger.log(*file->damage);
    if (!file || file->lines.empty()) return std::nullopt;
    std::string message;
    for (const TextLine& line : file->lines) message += concat(line.number > 1 ? "\n" : "", line.text);
    return message;
}

} // namespace

struct Echo {
    static constexpr About about{.summary = "shows a message", .role = Role::helper};

    struct Settings {
        Path file{"file", "", "Show this regular file, and not the arguments."};
        OtherWords text{"TEXT...", OtherWords::Extent::everything, "The message. Its words are joined by one blank."};
    };

    static void describe(const Settings& /*settings*/, Description& it) {
        it.always().returns(success_ignore_or_failure).returns(Operation::setcred, {Status::ignore});
    }

    static Diagnostics check(const Settings& settings, const Host& /*host*/, const Location& rule) {
        const auto& words = settings.text.get();
        if (settings.file.is_given() || words.empty() || words[0] != settings.file.name()) return {};
        if (words.size() > 1 && !words[1].starts_with('/') && !words[1].starts_with('=')) return {};
        return {{.severity = Severity::warning,
                 .name = "bad-argument",
                 .where = rule,
                 .message = "the word 'file' is shown as text",
                 .help = "to show a file, write file=PATH with no blanks"}};
    }

    static Outcome run(const Settings& settings, ModuleCall& call) {
        // Once for each kind of stack: on the way in, and before a password changes.
        const bool is_repeat = call.operation() == Operation::setcred || call.operation() == Operation::close_session ||
                               call.has_flag(PAM_UPDATE_AUTHTOK);
        if (is_repeat || call.is_silent()) return Status::ignore;
        const auto message = settings.file.text().empty()
                                 ? std::optional(join(settings.text.get(), " "))
                                 : TRY(with_status(message_in(settings.file, call), Status::ignore));
        if (!message) return Status::ignore;
        call.show_info(expand(*message, [&](char letter) { return expansion_of(call, letter); }));
        return Status::success;
    }
};

} // namespace gatehouse::pam_echo

GATEHOUSE_DECLARE_FOR_ALL(pam_echo, gatehouse::pam_echo::Echo)
