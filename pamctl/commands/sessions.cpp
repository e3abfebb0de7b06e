// pamctl sessions: lists, ends and sweeps the sessions that pam_systemd manages itself.
#include "sessions.hpp"

#include "command.hpp"
#include "style.hpp"

#include <gatehouse/names.hpp>
#include <gatehouse/strings.hpp>

#include <fmt/core.h>
#include <nlohmann/json.hpp>

namespace gatehouse::pamctl {
namespace {

using sessions::default_time_limit;
using sessions::SessionSummary;

constexpr std::array<const char*, 3> session_state_names{"open", "abandoned", "lingering"};

std::string session_start_text(std::int64_t seconds, bool is_utc) {
    const auto time = static_cast<time_t>(seconds);
    tm fields{};
    if ((is_utc ? gmtime_r(&time, &fields) : localtime_r(&time, &fields)) == nullptr) return "?";
    std::string text(64, '\0');
    text.resize(is_utc ? strftime(text.data(), text.size(), "%FT%TZ", &fields)
                       : strftime(text.data(), text.size(), "%F %T", &fields));
    return text;
}

std::string session_memory_text(std::uint64_t bytes) {
    constexpr double mebibyte = 1U << 20U;
    const double mebibytes = static_cast<double>(bytes) / mebibyte;
    return mebibytes < 1024 ? fmt::format("{:.1f}M", mebibytes) : fmt::format("{:.1f}G", mebibytes / 1024);
}

void print_sessions_as_json(const std::vector<SessionSummary>& sessions) {
    using Json = nlohmann::ordered_json;
    Json list = Json::array();
    for (const SessionSummary& session : sessions) {
        const bool is_login = session.start_time.has_value();
        list.push_back({{"user", session.user},
                        {"uid", session.uid},
                        {"id", is_login ? Json(session.id) : Json()},
                        {"service", is_login ? Json(session.service) : Json()},
                        {"start", is_login ? Json(session_start_text(*session.start_time, true)) : Json()},
                        {"state", session_state_names[index_of(session.state)]},
                        {"processes", session.processes},
                        {"memory", session.memory_bytes}});
    }
    fmt::print("{}\n", list.dump(2, ' ', false, Json::error_handler_t::replace));
}

void print_sessions_as_table(const std::vector<SessionSummary>& sessions) {
    using Row = std::array<std::string, 7>;
    std::vector<Row> rows{{"USER", "ID", "SERVICE", "START", "STATE", "PROCESSES", "MEMORY"}};
    const auto or_dash = [](const std::string& text) { return text.empty() ? "-" : printable(text); };
    for (const SessionSummary& session : sessions)
        rows.push_back({or_dash(session.user), or_dash(session.id), or_dash(session.service),
                        session.start_time ? session_start_text(*session.start_time, false) : "-",
                        session_state_names[index_of(session.state)], concat(session.processes),
                        session_memory_text(session.memory_bytes)});
    std::array<std::size_t, 7> widths{};
    for (const Row& row : rows)
        for (std::size_t column = 0; column < widths.size(); ++column)
            widths[column] = std::max(widths[column], row[column].size());
    for (const Row& row : rows) {
        constexpr std::size_t first_number = 5;
        std::string line;
        for (std::size_t column = 0; column < widths.size(); ++column) {
            const std::string padding(widths[column] - row[column].size(), ' ');
            line += column < first_number ? concat(row[column], padding, "  ") : concat(padding, row[column], "  ");
        }
        const std::string_view text = trim(line);
        fmt::print("{}\n", &row == rows.data() ? styled(Style::strong, text) : std::string(text));
    }
}

Result<uid_t> uid_of_session_user(const std::string& user) {
    if (const auto account = TRY(find_account(user))) return account->uid;
    if (const auto uid = parse_integer<uid_t>(user)) return *uid;
    return fail(concat("unknown user ", quote(user)));
}

class SessionsCommand final : public Command {
public:
    void declare(Syntax& syntax) override {
        syntax.positional("ACTION", action_, Syntax::Need::optional, "list (the default), end or sweep");
        syntax.positional("ID", ids_, Syntax::Need::optional, "The sessions to end");
        syntax.option("--user", "USER", user_, "List only this user's sessions, or end all of this user's processes");
        syntax.flag("--json", is_json_, "List as JSON");
        syntax.footer("'end' kills a session's processes, whatever the module's options say. 'sweep' closes sessions\n"
                      "whose login process is gone. Needs root. Where logind runs, use loginctl.\n"
                      "Exit status: 0 done, 1 something could not be found or done, 2 misuse.\n\n"
                      "Examples:\n"
                      "  pamctl sessions --json\n"
                      "  pamctl sessions end c12\n"
                      "  pamctl sessions end --user alice");
    }

    Result<Exit> run() override {
        TRY(check_usage());
        if (!user_.empty()) uid_ = TRY(uid_of_session_user(user_));
        if (sessions::has_logind()) fmt::print(stderr, "pamctl: logind manages this host's sessions: see loginctl\n");
        if (action_ == "list") TRY(list());
        if (action_ == "end") TRY(uid_ ? end_user() : end_sessions());
        if (action_ == "sweep") TRY(sessions::sweep(default_time_limit, report_));
        for (const std::string& repair : report_.repairs) fmt::print("{}\n", printable(repair));
        for (const Error& problem : report_.problems)
            fmt::print(stderr, "pamctl: {}\n", printable(problem.to_string()));
        return report_.problems.empty() ? Exit::fine : Exit::negative;
    }

private:
    [[nodiscard]] Result<> check_usage() const {
        if (action_ != "list" && action_ != "end" && action_ != "sweep")
            return fail(concat("unknown action ", quote(action_), "; use list, end or sweep"));
        if (action_ == "end" && ids_.empty() == user_.empty()) return fail("'end' needs either session ids or --user");
        if (action_ != "end" && !ids_.empty()) return fail("only 'end' takes session ids");
        if (action_ != "list" && is_json_) return fail("only 'list' takes --json");
        if (action_ == "sweep" && !user_.empty()) return fail("'sweep' takes no --user");
        if (geteuid() != 0) return fail("only root can see or change sessions");
        return {};
    }

    Result<> list() {
        auto sessions = TRY(sessions::summarise_sessions(report_));
        if (uid_) std::erase_if(sessions, [&](const SessionSummary& session) { return session.uid != *uid_; });
        if (is_json_)
            print_sessions_as_json(sessions);
        else
            print_sessions_as_table(sessions);
        return {};
    }

    Result<> end_user() {
        const bool is_known = std::ranges::count(TRY(sessions::users_with_state()), *uid_) != 0;
        report_.note_failure(is_known ? sessions::end_user(*uid_, default_time_limit, report_)
                                      : fail(concat(quote(user_), " has no session")));
        return {};
    }

    Result<> end_sessions() {
        const auto sessions = TRY(sessions::summarise_sessions(report_));
        for (const std::string& id : ids_) {
            const auto found = id.empty() ? sessions.end() : std::ranges::find(sessions, id, &SessionSummary::id);
            report_.note_failure(found != sessions.end()
                                     ? sessions::end_session(found->uid, id, default_time_limit, report_)
                                     : fail(concat("no session has the id ", quote(id))));
        }
        return {};
    }

    std::string action_ = "list";
    std::vector<std::string> ids_;
    std::string user_;
    bool is_json_ = false;

    std::optional<uid_t> uid_;
    sessions::Report report_;
};

const Registration<SessionsCommand> sessions_command("sessions", "List, end and sweep pam_systemd's sessions",
                                                     Section::managing);

} // namespace
} // namespace gatehouse::pamctl
