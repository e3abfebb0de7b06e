// Shows a message, from its arguments or a file, with items filled in.
#include <gatehouse/module.hpp>

#include "expansion.hpp"

#include <gatehouse/host_name.hpp>
#include <gatehouse/strings.hpp>
#include <gatehouse/text_file.hpp>

namespace gatehouse::pam_echo {
namespace {

std::string expansion_of(const Call& call, char letter) {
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

Result<std::optional<std::string>> message_of(const Call& call) {
    const std::string path(call.option("file").value_or(""));
    if (path.empty()) return join(call.words(), " ");
    const auto file = TRY(read_config_if_present(path));
    if (file && file->damage) call.log(*file->damage);
    if (!file || file->lines.empty()) return std::nullopt;
    std::string message;
    for (const TextLine& line : file->lines) message += concat(line.number > 1 ? "\n" : "", line.text);
    return message;
}

} // namespace

struct Echo {
    static Outcome run(Call& call) {
        // Once for each kind of stack: on the way in, and before a password changes.
        const bool is_repeat = call.operation() == Operation::setcred || call.operation() == Operation::close_session ||
                               call.has_flag(PAM_UPDATE_AUTHTOK);
        if (is_repeat || call.is_silent()) return Status::ignore;
        const auto message = TRY(with_status(message_of(call), Status::ignore));
        if (!message) return Status::ignore;
        call.show_info(expand(*message, [&](char letter) { return expansion_of(call, letter); }));
        return Status::success;
    }
};

} // namespace gatehouse::pam_echo

GATEHOUSE_UNIFORM_MODULE(gatehouse::pam_echo::Echo)
