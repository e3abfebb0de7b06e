#include "pattern.hpp"

#include <gatehouse/result_set.hpp>

#include <gatehouse/diagnostic.hpp>
#include <gatehouse/strings.hpp>

namespace gatehouse::analysis {
namespace {

Result<Status> assumed_result(std::string_view word) {
    const std::string lowered = to_lower(word);
    const std::string_view name = after_prefix(lowered, "pam_").value_or(lowered);
    if (const auto status = status_named(name); status && ResultSet::any().has(*status)) return *status;
    std::vector<std::string_view> names;
    for (std::size_t code = 0; code < status_count; ++code)
        if (const auto status = static_cast<Status>(code); ResultSet::any().has(status))
            names.emplace_back(name_of(status));
    return fail(
        concat(quote(word), " is no final result; ",
               suggest(closest_word(name, names), "use success, auth_err, ignore or another from pam.conf(5)")));
}

} // namespace

Result<RulePattern> RulePattern::parse(std::string_view text) {
    const std::vector<std::string_view> words = split_words(text);
    if (words.empty()) return fail("name a module, such as pam_unix.so, or a rule as FILE:LINE");
    RulePattern pattern;
    pattern.text_ = join(words, " ");
    pattern.name_ = words.front();
    pattern.arguments_.assign(words.begin() + 1, words.end());
    if (const std::size_t colon = pattern.name_.rfind(':'); colon != std::string::npos) {
        pattern.line_ = parse_integer<unsigned>(words.front().substr(colon + 1));
        if (pattern.line_) pattern.name_.resize(colon);
    }
    return pattern;
}

Result<std::vector<Assumption>> Assumption::parse_all(std::span<const std::string> texts) {
    std::vector<Assumption> assumptions;
    for (const std::string_view text : texts) {
        const std::size_t mark = text.rfind('=');
        if (mark == std::string_view::npos)
            return fail(concat("--assume needs MODULE=RESULT, such as pam_unix.so=auth_err, not ", quote(text)));
        RulePattern pattern = TRY(RulePattern::parse(text.substr(0, mark)));
        const Status result = TRY(assumed_result(text.substr(mark + 1)));
        assumptions.push_back({std::move(pattern), result});
    }
    return assumptions;
}

} // namespace gatehouse::analysis
