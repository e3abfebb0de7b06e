// Shows the message of the day.
#include <gatehouse/module.hpp>

#include "update.hpp"

#include <gatehouse/privilege_drop.hpp>
#include <gatehouse/strings.hpp>
#include <gatehouse/text_file.hpp>

#include <map>

namespace gatehouse::pam_motd {
namespace {

constexpr std::size_t largest_message = std::size_t{64} << 10U;

/// The paths that may hold one message, of which the first that the user can open counts.
using Candidates = std::vector<std::string>;

std::vector<Candidates> find_messages(const Call& call) {
    std::string_view files = call.option("motd").value_or("");
    std::string_view directories = call.option("motd_dir").value_or("");
    if (files.empty() && directories.empty()) {
        files = "/etc/motd:/run/motd:/usr/lib/motd";
        directories = "/etc/motd.d:/run/motd.d:/usr/lib/motd.d";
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
std::optional<std::string> as_message(const Call& call, const TextFile& file) {
    if (file.damage) call.log(Level::warning, file.damage->to_string());
    if (file.lines.empty()) return std::nullopt;
    std::string message;
    for (const TextLine& line : file.lines) message.append(line.number > 1 ? "\n" : "").append(line.text);
    return message;
}

std::optional<std::string> read_message(const Call& call, const Candidates& candidates) {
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

Outcome show_messages(Call& call) {
    const Account account = TRY(call.account());
    if (!can_act_as(account)) return Status::ignore;
    if (!call.has("noupdate"))
        if (const auto updated = update_dynamic_motd(); !updated) call.log(Level::warning, updated.error().message);
    const std::vector<Candidates> messages = find_messages(call);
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
    static constexpr Options options{"motd=", "motd_dir=", "noupdate"};

    static Outcome open_session(Call& call) {
        if (call.is_silent()) return Status::ignore;
        Outcome outcome = show_messages(call);
        if (!outcome && outcome.error().status != Status::incomplete) outcome.error().status = Status::session_err;
        return outcome;
    }
    static Outcome close_session(Call& /*call*/) { return Status::ignore; }
};

} // namespace gatehouse::pam_motd

GATEHOUSE_MODULE(gatehouse::pam_motd::Motd, open_session, close_session)
