// Shows the message of the day.
#include <gatehouse/declaration.hpp>

#include <gatehouse/files.hpp>
#include <gatehouse/helper.hpp>
#include <gatehouse/privilege_drop.hpp>
#include <gatehouse/scope_exit.hpp>
#include <gatehouse/strings.hpp>

#include <unistd.h>

#include <cstdio>
#include <cstdlib>
#include <map>

namespace gatehouse::pam_motd {

struct Settings {
    Text motd{"motd",
              "/etc/motd:/run/motd:/usr/lib/motd",
              "The files to try, with colons between. It does away with the default of `motd_dir=` too.",
              {.placeholder = "FILES"}};
    Text motd_dir{"motd_dir",
                  "/etc/motd.d:/run/motd.d:/usr/lib/motd.d",
                  "The directories to merge, with colons between. It does away with the default of `motd=` too.",
                  {.placeholder = "DIRECTORIES"}};
    Flag noupdate{"noupdate",
                  "Do not run the scripts. Linux-PAM has this option, and the scripts, in Debian's family."};
    File scripts{"/etc/update-motd.d", "The scripts that write the dynamic message."};
    File dynamic_motd{"/run/motd.dynamic", "Their output."};
};

namespace {

constexpr const char* script_runner = "umask 022 && cd / && exec /usr/bin/env -i "
                                      "PATH=/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin "
                                      "run-parts --lsbsysinit \"$0\" 2>/dev/null";

Result<std::string> run_scripts(const std::string& script_directory) {
    std::string output;
    const CaptureOutput keep = [&](std::string_view piece) {
        if (output.size() <= text_file_limit) output += piece;
    };
    const Ending ending = TRY(run_helper({.arguments = {"/bin/sh", "-c", script_runner, script_directory},
                                          .output = keep,
                                          .time_limit = std::chrono::minutes(1),
                                          .uid = 0}));
    if (!ending.is_success()) return fail(concat("the scripts in ", script_directory, " failed: ", ending.to_string()));
    if (output.size() > text_file_limit) return fail(concat("the scripts in ", script_directory, " wrote over 1 MiB"));
    return output;
}

// Each login has a draft of its own, so none has to wait for another.
Result<> publish_motd(const std::string& dynamic_motd, std::string_view text) {
    std::string draft = concat(dynamic_motd, ".XXXXXX");
    const Fd file(mkostemp(draft.data(), O_CLOEXEC));
    if (!file) return fail_errno("cannot write ", dynamic_motd);
    ScopeExit discard([&] { unlink(draft.c_str()); });
    TRY(with_context(write_all(file, text), draft));
    if (fchmod(file.get(), 0644) != 0 || rename(draft.c_str(), dynamic_motd.c_str()) != 0)
        return fail_errno("cannot replace ", dynamic_motd);
    discard.dismiss();
    return {};
}

// Debian's dynamic message of the day. After an error the earlier message stands.
Result<> update_dynamic_motd(const Settings& settings) {
    struct stat status{};
    if (geteuid() != 0 || stat(settings.scripts.path().c_str(), &status) != 0 || !S_ISDIR(status.st_mode)) return {};
    return publish_motd(settings.dynamic_motd, TRY(run_scripts(settings.scripts)));
}

constexpr std::size_t largest_message = std::size_t{64} << 10U;

/// The paths that may hold one message, of which the first that the user can open counts.
using Candidates = std::vector<std::string>;

std::vector<Candidates> find_messages(const Settings& settings, const ModuleCall& call) {
    std::string files = settings.motd.given().value_or("");
    std::string directories = settings.motd_dir.given().value_or("");
    if (files.empty() && directories.empty()) {
        files = settings.motd.usual_text();
        directories = settings.motd_dir.usual_text();
    }
    std::map<std::string, Candidates> by_name;
    for (const std::string_view directory : split_words(directories, ":")) {
        const auto names =
            open_at(working_directory, std::string(directory), O_PATH | O_DIRECTORY).and_then(list_names);
        if (!names && !is_absence(names.error().code)) call.log(names.error());
        if (!names) continue;
        for (const std::string& name : *names) by_name[name].push_back(concat(directory, '/', name));
    }
    const auto paths = split_words(files, ":");
    std::vector<Candidates> messages{Candidates(paths.begin(), paths.end())};
    for (auto& [name, candidates] : by_name) messages.push_back(std::move(candidates));
    return messages;
}

// Nothing if the file is empty.
std::optional<std::string> as_message(const ModuleCall& call, const TextFile& file) {
    if (file.damage) call.log(Level::warning, file.damage->to_string());
    if (file.lines.empty()) return std::nullopt;
    std::string message;
    for (const TextLine& line : file.lines) message.append(line.number > 1 ? "\n" : "").append(line.text);
    return message;
}

std::optional<std::string> read_message(const ModuleCall& call, const Candidates& candidates) {
    for (const std::string& path : candidates) {
        const auto bytes = read_if_present(path, {}, largest_message);
        if (bytes ? !*bytes : bytes.error().code == EACCES) continue;
        if (bytes) return as_message(call, decode_config(path, **bytes));
        // Directories and the like among the messages are no mistake.
        call.log(bytes.error().code == 0 ? Level::debug : Level::warning, "not shown: ", bytes.error().to_string());
        break;
    }
    return std::nullopt;
}

Outcome show_messages(const Settings& settings, ModuleCall& call) {
    const Account account = TRY(call.account());
    if (!can_act_as(account)) return Status::ignore;
    if (!settings.noupdate)
        if (const auto updated = update_dynamic_motd(settings); !updated)
            call.log(Level::warning, updated.error().message);
    const std::vector<Candidates> messages = find_messages(settings, call);
    // Shown afterwards, so that the application's conversation runs with its own rights.
    std::vector<std::string> texts;
    const auto read_messages = [&] {
        for (const Candidates& candidates : messages)
            if (auto text = read_message(call, candidates)) texts.push_back(std::move(*text));
    };
    TRY(as_user_or_else(account, read_messages, [&](const Error& error) { call.log(error); }));
    for (const std::string& text : texts) call.show_info(text);
    TRY(call.set_variable("MOTD_SHOWN", "pam"));
    return Status::ignore;
}

} // namespace

struct Motd {
    static constexpr About about{.summary = "shows the message of the day", .role = Role::helper};
    using Settings = pam_motd::Settings;

    static void describe(const Settings& /*settings*/, Description& it) {
        it.always().returns(success_ignore_or_failure);
    }

    static Outcome open_session(const Settings& settings, ModuleCall& call) {
        if (call.is_silent()) return Status::ignore;
        Outcome outcome = show_messages(settings, call);
        if (!outcome && outcome.error().status != Status::incomplete) outcome.error().status = Status::session_err;
        return outcome;
    }
    static Outcome close_session(ModuleCall& /*call*/) { return Status::ignore; }
};

} // namespace gatehouse::pam_motd

GATEHOUSE_DECLARE(pam_motd, gatehouse::pam_motd::Motd, open_session, close_session)
