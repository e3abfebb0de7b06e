// Says whether the user has mail, and sets MAIL.
#include <gatehouse/module.hpp>

#include "settings.hpp"

#include <gatehouse/findings.hpp>
#include <gatehouse/path_walk.hpp>
#include <gatehouse/privilege_drop.hpp>
#include <gatehouse/strings.hpp>

#include <dirent.h>

namespace gatehouse::pam_mail {
namespace {

enum class Mail : std::uint8_t { no_folder, none, unread, read_in_maildir, read_in_mbox };

std::optional<std::string> folder_of(const Call& call, const Account& account) {
    const FolderSettings settings = read_folder_settings(call);
    log_errors(call, settings.faults);
    if (settings.in_home && settings.in_home->empty()) return std::nullopt;
    if (settings.in_home) return concat(account.home, '/', *settings.in_home);
    if (!is_plain_name(account.name)) {
        call.log(Level::error, "the user's name cannot name a mail folder");
        return std::nullopt;
    }
    std::string folder = concat(settings.directory, '/');
    for (const char letter : std::string_view(account.name).substr(0, settings.depth)) folder += concat(letter, '/');
    return folder + account.name;
}

// It reads one batch of names, since a Maildir may hold millions.
bool has_entries(const std::string& path) {
    const auto directory = open_at(working_directory, path, O_RDONLY | O_DIRECTORY | O_NONBLOCK);
    std::array<dirent64, 3> batch{};
    const ssize_t size = directory ? getdents64(directory->get(), batch.data(), sizeof(batch)) : 0;
    for (ssize_t offset = 0; offset < size;) {
        const auto* entry = reinterpret_cast<const dirent64*>(reinterpret_cast<const char*>(batch.data()) + offset);
        if (is_plain_name(entry->d_name)) return true;
        offset += entry->d_reclen;
    }
    return false;
}

Mail look_into(const std::string& folder) {
    struct stat status{};
    if (stat(folder.c_str(), &status) != 0) return Mail::no_folder;
    if (S_ISDIR(status.st_mode)) {
        if (has_entries(folder + "/new")) return Mail::unread;
        return has_entries(folder + "/cur") ? Mail::read_in_maildir : Mail::none;
    }
    if (status.st_size == 0) return Mail::none;
    return status.st_atime < status.st_mtime ? Mail::unread : Mail::read_in_mbox;
}

std::string describe_briefly(Mail mail) {
    if (mail == Mail::none) return translate("You have no mail.");
    if (mail == Mail::unread) return translate("You have new mail.");
    return mail == Mail::read_in_maildir ? translate("You have old mail.") : translate("You have mail.");
}

std::string describe(Mail mail, const std::string& folder) {
    if (mail == Mail::none) return printed(translate("You have no mail in folder %s."), folder.c_str());
    if (mail == Mail::unread) return printed(translate("You have new mail in folder %s."), folder.c_str());
    return printed(translate("You have old mail in folder %s."), folder.c_str());
}

Result<> report(Call& call, const Account& account, const std::string& folder) {
    if (call.is_silent() || !can_act_as(account)) return {};
    Mail mail = Mail::no_folder;
    const auto look = [&] { mail = look_into(folder); };
    TRY(with_status(as_user_or_else(account, look, [&](const Error& error) { call.log(error); }), Status::session_err));
    const bool is_standard = call.has("standard");
    if (mail == Mail::no_folder || (mail != Mail::unread && call.has("quiet"))) return {};
    if (mail == Mail::none && !is_standard && !call.has("empty")) return {};
    call.show_info(is_standard ? describe_briefly(mail) : describe(mail, printable(folder)));
    return {};
}

Outcome check_mail(Call& call, bool is_login) {
    if (const auto user = call.user(); !user && user.error().status != Status::incomplete)
        return fail(Status::user_unknown, user.error().message);
    const Account account = TRY(call.account());
    const auto folder = folder_of(call, account);
    if (!folder) return Status::success;
    call.log(Level::debug, "the mail folder is ", *folder);
    if (!call.has("noenv")) TRY(is_login ? call.set_variable("MAIL", *folder) : call.unset_variable("MAIL"));
    if (is_login ? !call.has("nopen") : call.has("close")) TRY(report(call, account, *folder));
    return Status::success;
}

} // namespace

struct MailCheck {
    static constexpr Options options{"close", "dir=", "empty", "hash=", "noenv", "nopen", "quiet", "standard"};

    static Outcome authenticate(Call& /*call*/) { return Status::ignore; }
    static Outcome setcred(Call& call) {
        if (!call.has_flag(PAM_ESTABLISH_CRED | PAM_DELETE_CRED)) return Status::ignore;
        return check_mail(call, call.has_flag(PAM_ESTABLISH_CRED));
    }
    static Outcome open_session(Call& call) { return check_mail(call, true); }
    static Outcome close_session(Call& call) { return check_mail(call, false); }
};

} // namespace gatehouse::pam_mail

GATEHOUSE_MODULE(gatehouse::pam_mail::MailCheck, authenticate, setcred, open_session, close_session)
