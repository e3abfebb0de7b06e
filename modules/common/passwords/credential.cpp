#include "credential.hpp"

#include "colon_file.hpp"
#include "crypt.hpp"

namespace gatehouse::passwords {
namespace {

// The newest account's hash shows what a check costs here; login.defs often names a cheaper method than is in use.
std::optional<Secret> typical_hash() {
    const auto shadow = ColonFile::read(shadow_path);
    if (!shadow) return std::nullopt;
    std::string_view newest;
    for (const std::string_view line : split(shadow->text(), '\n')) {
        const std::string_view field = before(line.substr(line.find(':') + 1), ':');
        if (field.starts_with('$')) newest = field;
    }
    if (newest.empty()) return std::nullopt;
    return Secret(newest);
}

// It returns nothing, so it can admit nobody.
void spend_the_time_of_a_check(std::string_view guess) {
    if (const auto hash = typical_hash())
        std::ignore = matches_hash(guess, hash->view());
    else
        std::ignore = make_hash(guess, {});
}

// System V kept the password's age after a DES hash, as in ",B.nQ".
std::string_view without_ageing_suffix(std::string_view field) {
    constexpr std::size_t des_length = 13;
    constexpr std::string_view alphabet = "./0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz";
    return field.starts_with('$') ? field : field.substr(0, field.find_first_not_of(alphabet, des_length));
}

} // namespace

Credential credential_from(std::string_view field) {
    if (field.empty()) return Blank{};
    if (field.starts_with('!') || field.starts_with('*')) return Locked{};
    Secret hash(without_ageing_suffix(field));
    if (!is_usable_hash(hash.c_str())) return Locked{.has_unknown_method = true};
    return Hashed{std::move(hash)};
}

Result<bool> accepts(const Credential& credential, std::string_view guess, EmptyPassword empty) {
    if (const auto* hashed = std::get_if<Hashed>(&credential)) return matches_hash(guess, hashed->hash.view());
    if (std::holds_alternative<Blank>(credential) && empty == EmptyPassword::allowed) return true;
    spend_the_time_of_a_check(guess);
    return false;
}

} // namespace gatehouse::passwords
