// The lines of shadow and opasswd, a stored password, and the reply of unix_chkpwd.
#include "fuzz.hpp"
#include "modules/pam_unix/helper_protocol.hpp"
#include "modules/pam_unix/quality.hpp"
#include "modules/pam_unix/store.hpp"
#include "passwords/credential.hpp"
#include "passwords/history.hpp"

using namespace gatehouse;
using namespace gatehouse::passwords;
using fuzz::require;

namespace {

std::vector<std::string_view> lines_of_others(const ColonFile& file) {
    auto lines = split_words(file.text(), "\n");
    const auto line = file.find("alice");
    std::erase_if(lines, [&](std::string_view text) { return line && text.end() == line->text.end(); });
    return lines;
}

void change_the_password(const ColonFile& file) {
    const auto fields = pam_unix::changed_shadow_line(file, "alice", "$1$new", "123");
    const ColonFile changed("shadow", file.with_line(fields));
    const auto line = changed.find("alice");
    require(line && line->fields == fields && fields.size() == 9 && line->fields[1] == "$1$new");
    require(lines_of_others(changed) == lines_of_others(file));
}

} // namespace

FUZZ_TARGET(bytes) {
    const ColonFile file("shadow", Secret(bytes));
    change_the_password(file);
    const OldHashes kept = with_newest(old_hashes_of(file, "alice"), "newest", 3);
    require(kept.size() <= 3 && kept.back() == "newest");
    for (const Diagnostic& finding : faults_in(file)) require(finding.where.line > 0);
    if (const auto standing = pam_unix::standing_from(Status::success, bytes))
        require(pam_unix::reply_for(*standing).status == Status::success);
    const Credential stored = credential_from(bytes);
    require(std::holds_alternative<Blank>(stored) == bytes.empty());
    require(std::holds_alternative<Locked>(stored) || !(bytes.starts_with('!') || bytes.starts_with('*')));
    const std::string_view password = before(bytes.substr(0, 40), ':');
    require(pam_unix::weakness_of(password, password).has_value());
    std::ignore = pam_unix::weakness_of(password, bytes.substr(password.size(), 40));
}
