#include "passwords/credential.hpp"

#include "passwords/colon_file.hpp"
#include "passwords/crypt.hpp"

namespace gatehouse::passwords {
namespace {

// The newest account's hash shows what a check costs here; login.defs often names a cheaper method than is in use.
std::optional<Secret> typical_hash() {
    const auto shadow = ColonFile::read(shadow_path);
    if (!shadow) return std::nullopt;
    const auto lines = split(shadow->text(), '\n');
    for (auto line = lines.rbegin(); line != lines.rend(); ++line) {
        const auto fields = split(*line, ':');
        if (fields.size() > 1 && fields[1].starts_with('$')) return Secret(fields[1]);
    }
    return std::nullopt;
}

// It returns nothing, so it can admit nobody.
void spend_the_time_of_a_check(std::string_view guess) {
    if (const auto hash = typical_hash())
        std::ignore = matches_hash(guess, hash->view());
    else
        std::ignore = make_hash(guess, {});
}

} // namespace

Credential credential_from(std::string_view field) {
    if (field.empty()) return Blank{};
    if (field.starts_with('!') || field.starts_with('*')) return Locked{};
    Secret hash(field);
    if (!is_usable_hash(hash.c_str())) return Locked{.has_unknown_method = true};
    return Hashed{std::move(hash)};
}

Result<bool> accepts(const Credential& credential, std::string_view guess, EmptyPassword empty) {
    if (const auto* hashed = std::get_if<Hashed>(&credential))
        return TRY(matches_hash(guess, hashed->hash.view())) && (!guess.empty() || empty == EmptyPassword::allowed);
    if (std::holds_alternative<Blank>(credential) && empty == EmptyPassword::allowed) return true;
    spend_the_time_of_a_check(guess);
    return false;
}

} // namespace gatehouse::passwords
