#include "expansion.hpp"

namespace gatehouse::pam_env {
namespace {

// For the first of `item_names`.
constexpr std::array named_items{Item::user, Item::user_prompt, Item::tty, Item::remote_user, Item::remote_host};

// execve() refuses a variable over 128 KiB, name included, and by default an environment over 2 MiB.
constexpr std::size_t longest_value = std::size_t{120} << 10U;
constexpr std::size_t most_bytes_from_a_file = std::size_t{1} << 20U;

} // namespace

Result<std::optional<std::string>> Expander::value_for(const Setting& setting) {
    std::optional<std::string> value;
    if (setting.preferred)
        if (std::string text = TRY(expand(*setting.preferred, setting.where)); !text.empty()) value = std::move(text);
    if (!value && setting.fallback) value = TRY(expand(*setting.fallback, setting.where));

    std::size_t& size = sizes_[setting.name];
    const std::size_t new_size = value ? value->size() : 0;
    if (total_size_ - size + new_size > most_bytes_from_a_file)
        return fail_at(setting.where, "the file's values grow past 1 MiB, so the line is skipped");
    total_size_ = total_size_ - std::exchange(size, new_size) + new_size;
    return value;
}

Result<std::string> Expander::expand(const Value& value, const Location& where) {
    std::string expanded;
    for (const ValuePart& part : value) {
        const std::string_view text = text_of(part);
        if (expanded.size() + text.size() > longest_value)
            return fail_at(where, "the value grows past 120 KiB, so the line is skipped");
        expanded += text;
    }
    return expanded;
}

std::string_view Expander::text_of(const ValuePart& part) {
    if (part.kind == ValuePart::Kind::text) return part.text;
    if (part.kind == ValuePart::Kind::variable) return call_.variable(part.text).value_or("");
    for (std::size_t index = 0; index < named_items.size(); ++index)
        if (part.text == item_names[index]) return call_.item(named_items[index]).value_or("");
    return account_field(part.text);
}

std::string_view Expander::account_field(std::string_view name) {
    const auto user = call_.item(Item::user);
    if (user && !std::exchange(has_looked_up_, true)) {
        const auto found = find_account(*user);
        if (!found) call_.log(found.error());
        account_ = found.value_or(std::nullopt);
    }
    if (!account_) return {};
    return name == "HOME" ? account_->home : account_->shell;
}

} // namespace gatehouse::pam_env
