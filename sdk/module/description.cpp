#include <gatehouse/description.hpp>

#include <gatehouse/names.hpp>

#include <algorithm>

namespace gatehouse {

DescriptionSection& DescriptionSection::is(Role new_role) {
    role = new_role;
    return *this;
}

DescriptionSection& DescriptionSection::does(std::string new_summary) {
    summary = std::move(new_summary);
    return *this;
}

DescriptionSection& DescriptionSection::has(Trait trait) {
    traits.push_back(trait);
    return *this;
}

DescriptionSection& DescriptionSection::has_only(Trait trait) {
    clears_traits = true;
    traits = {trait};
    return *this;
}

DescriptionSection& DescriptionSection::returns(ResultSet possible) {
    results.fill(possible);
    return *this;
}

DescriptionSection& DescriptionSection::returns(Operation operation, ResultSet possible) {
    results[index_of(operation)] = possible;
    return *this;
}

DescriptionSection& DescriptionSection::in_linux_pam_also_returns(Operation operation, ResultSet possible) {
    linux_pam_results[index_of(operation)] = possible;
    return *this;
}

DescriptionSection& Description::with(const OtherWords& words, std::vector<std::string> any) {
    const auto met = static_cast<std::size_t>(std::ranges::find_first_of(any, words.get()) - any.begin());
    return add(std::move(any), met);
}

DescriptionSection& Description::with_value(const Option& option, std::string_view value, bool is_met) {
    std::vector condition{concat(option.spelling(), value)};
    if (const char* alias = option.marks().alias)
        condition.push_back(concat(alias, option.kind() == Option::Kind::value ? "=" : "", value));
    const std::size_t met = is_met ? 0 : condition.size();
    return add(std::move(condition), met);
}

DescriptionSection& Description::add(std::vector<std::string> condition, std::size_t met) {
    Entry& entry = entries_.emplace_back();
    entry.applies = met < condition.size();
    if (entry.applies) entry.argument = condition[met];
    entry.section.condition = std::move(condition);
    return entry.section;
}

} // namespace gatehouse
