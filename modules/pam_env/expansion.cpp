#include "pam_env/expansion.hpp"

#include "pam_env/items.hpp"

namespace gatehouse::pam_env {
namespace {

// execve() refuses a variable over 128 KiB, name included, and by default an environment over 2 MiB.
constexpr std::size_t longest_value = std::size_t{120} << 10U;
constexpr std::size_t most_bytes_from_a_file = std::size_t{1} << 20U;

} // namespace

Result<std::optional<std::string>> Expander::value_for(const Setting& setting) {
    if (setting.preferred)
        if (std::string value = TRY(expand(*setting.preferred, setting.where)); !value.empty()) return value;
    if (setting.fallback) return TRY(expand(*setting.fallback, setting.where));
    return std::nullopt;
}

Result<std::string> Expander::expand(const Value& value, const Location& where) {
    std::string expanded;
    for (const ValuePart& part : value) {
        const std::string_view text = TRY(text_of(part));
        expanded_bytes_ += text.size();
        if (expanded.size() + text.size() > longest_value) return fail_at(where, "the value grows past 120 KiB");
        if (expanded_bytes_ > most_bytes_from_a_file) return fail_at(where, "the file's values grow past 1 MiB");
        expanded += text;
    }
    return expanded;
}

Result<std::string_view> Expander::text_of(const ValuePart& part) {
    if (part.kind == ValuePart::Kind::text) return part.text;
    if (part.kind == ValuePart::Kind::variable) return call_.variable(part.text).value_or("");
    for (std::size_t index = 0; index < named_items.size(); ++index)
        if (part.text == item_names[index]) return call_.item(named_items[index]).value_or("");
    return account_field(part.text);
}

Result<std::string_view> Expander::account_field(std::string_view name) {
    const auto user = call_.item(Item::user);
    if (!account_ && user) account_ = TRY(find_account(*user));
    if (!account_) return std::string_view();
    return name == "HOME" ? account_->home : account_->shell;
}

} // namespace gatehouse::pam_env
