// Says whether the user has mail, and sets MAIL.
#include <gatehouse/declaration.hpp>

#include <gatehouse/path_walk.hpp>
#include <gatehouse/privilege_drop.hpp>
#include <gatehouse/strings.hpp>

#include <dirent.h>

namespace gatehouse::pam_mail {

struct Settings {
    Text dir{"dir",
             "/var/mail",
             "The folder is DIRECTORY/USER. With `dir=~/NAME`, it is NAME in the user's home directory.",
             {.placeholder = "DIRECTORY"}};
    Number hash{"hash",
                {.usual = 0},
                "Put that many directories, named by the first letters of the user's name, before the folder: "
                "/var/mail/a/l/alice.",
                {.placeholder = "DEPTH"}};
    Flag standard{"standard", "Do not name the folder in the message. It implies `empty`."};
    Flag empty{"empty", "Also say that there is no mail."};
    Flag quiet{"quiet", "Speak only of new mail."};
    Flag nopen{"nopen", "Say nothing at login."};
    Flag close{"close", "Speak at logout too."};
    Flag noenv{"noenv", "Leave `MAIL` alone."};
    Flag debug{"debug", "Log the folder."};
};

namespace {

enum class Mail : std::uint8_t { no_folder, none, unread, read_in_maildir, read_in_mbox };

// Empty if dir= names the home itself.
std::optional<std::string_view> folder_in_home(const Settings& settings) {
    const auto rest = after_prefix(settings.dir.text(), "~");
    return rest ? after_prefix(*rest, "/").value_or(*rest) : rest;
}

std::optional<std::string> folder_of(const Settings& settings, const ModuleCall& call, const Account& account) {
    if (const auto in_home = folder_in_home(settings))
        return in_home->empty() ? std::nullopt : std::optional(concat(account.home, '/', *in_home));
    if (!is_plain_name(account.name)) {
        call.log(Level::error, "the user's name cannot name a mail folder");
        return std::nullopt;
    }
    std::string folder = concat(settings.dir.text().empty() ? settings.dir.usual_text() : settings.dir.text(), '/');
    const auto depth = static_cast<std::size_t>(*settings.hash);
    for (const char letter : std::string_view(account.name).substr(0, depth)) folder += concat(letter, '/');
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

std::string describe_in_full(Mail mail, const std::string& folder) {
    if (mail == Mail::none) return printed(translate("You have no mail in folder %s."), folder.c_str());
    if (mail == Mail::unread) return printed(translate("You have new mail in folder %s."), folder.c_str());
    return printed(translate("You have old mail in folder %s."), folder.c_str());
}

Result<> report(const Settings& settings, ModuleCall& call, const Account& account, const std::string& folder) {
    if (call.is_silent() || !can_act_as(account)) return {};
    Mail mail = Mail::no_folder;
    const auto look = [&] { mail = look_into(folder); };
    TRY(with_status(as_user_or_else(account, look, [&](const Error& error) { call.log(error); }), Status::session_err));
    if (mail == Mail::no_folder || (mail != Mail::unread && settings.quiet)) return {};
    if (mail == Mail::none && !settings.standard && !settings.empty) return {};
    call.show_info(settings.standard ? describe_briefly(mail) : describe_in_full(mail, printable(folder)));
    return {};
}

Outcome check_mail(const Settings& settings, ModuleCall& call, bool is_login) {
    if (const auto user = call.user(); !user && user.error().status != Status::incomplete)
        return fail(Status::user_unknown, user.error().message);
    const Account account = TRY(call.account());
    const auto folder = folder_of(settings, call, account);
    if (!folder) return Status::success;
    call.log(Level::debug, "the mail folder is ", *folder);
    if (!settings.noenv) TRY(is_login ? call.set_variable("MAIL", *folder) : call.unset_variable("MAIL"));
    if (is_login ? !settings.nopen : settings.close) TRY(report(settings, call, account, *folder));
    return Status::success;
}

} // namespace

struct MailCheck {
    static constexpr About about{.summary = "reports new mail", .role = Role::helper};
    using Settings = pam_mail::Settings;

    static void describe(const Settings& /*settings*/, Description& it) {
        it.always().returns(success_ignore_or_failure).returns(Operation::authenticate, {Status::ignore});
    }

    static void complete(const Settings& settings, const Host& /*host*/, Diagnostics& found) {
        const auto in_home = folder_in_home(settings);
        if (!in_home) return;
        if (in_home->empty())
            found.push_back(
                {.name = "bad-argument",
                 .message = concat("dir=", settings.dir.text(), " names no mail folder, so none is looked at")});
        if (*settings.hash > 0)
            found.push_back({.name = "bad-argument", .message = "hash= is ignored for a folder in the home directory"});
    }

    static Outcome authenticate(ModuleCall& /*call*/) { return Status::ignore; }
    static Outcome setcred(const Settings& settings, ModuleCall& call) {
        if (!call.has_flag(PAM_ESTABLISH_CRED | PAM_DELETE_CRED)) return Status::ignore;
        return check_mail(settings, call, call.has_flag(PAM_ESTABLISH_CRED));
    }
    static Outcome open_session(const Settings& settings, ModuleCall& call) { return check_mail(settings, call, true); }
    static Outcome close_session(const Settings& settings, ModuleCall& call) {
        return check_mail(settings, call, false);
    }
};

} // namespace gatehouse::pam_mail

GATEHOUSE_DECLARE(pam_mail, gatehouse::pam_mail::MailCheck, authenticate, setcred, open_session, close_session)
