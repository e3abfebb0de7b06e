#include "quality.hpp"

#include <gatehouse/edit_distance.hpp>

#include <algorithm>
#include <cstdint>

namespace gatehouse::pam_unix {
namespace {

enum class LetterKind : std::uint8_t { digit, upper, lower, other };

LetterKind kind_of_letter(char letter) {
    if (letter >= '0' && letter <= '9') return LetterKind::digit;
    if (letter >= 'A' && letter <= 'Z') return LetterKind::upper;
    return letter >= 'a' && letter <= 'z' ? LetterKind::lower : LetterKind::other;
}

bool is_same_letter(char left, char right) {
    const auto fold = [](char letter) {
        return kind_of_letter(letter) == LetterKind::upper ? letter - 'A' + 'a' : letter;
    };
    return fold(left) == fold(right);
}

bool is_reverse_of(std::string_view left, std::string_view right) {
    return std::equal(left.begin(), left.end(), right.rbegin(), right.rend(), is_same_letter);
}

bool is_rotation_of(std::string_view left, std::string_view right) {
    if (left.size() != right.size()) return false;
    for (std::size_t cut = 1; cut < left.size(); ++cut) {
        const std::size_t tail = left.size() - cut;
        if (std::ranges::equal(left.substr(0, cut), right.substr(tail), is_same_letter) &&
            std::ranges::equal(left.substr(cut), right.substr(0, tail), is_same_letter))
            return true;
    }
    return false;
}

// Eight characters of one kind will do, and one fewer for each further kind.
bool is_too_simple(std::string_view password) {
    std::size_t credit = password.size();
    for (const LetterKind kind : {LetterKind::digit, LetterKind::upper, LetterKind::lower, LetterKind::other})
        if (std::ranges::count(password, kind, kind_of_letter) > 0) ++credit;
    return credit < 9;
}

} // namespace

std::optional<const char*> weakness_of(std::string_view fresh, std::string_view old) {
    constexpr std::size_t fewest_edits = 3;
    if (is_reverse_of(fresh, fresh) || is_reverse_of(fresh, old)) return "Bad: new password cannot be a palindrome";
    if (std::ranges::equal(fresh, old, is_same_letter))
        return "Bad: new and old password must differ by more than just case";
    if (is_rotation_of(fresh, old)) return "Bad: new password is just a wrapped version of the old one";
    if (!old.empty() && edit_distance(fresh, old, is_same_letter) < fewest_edits)
        return "Bad: new and old password are too similar";
    if (is_too_simple(fresh)) return "Bad: new password is too simple";
    return std::nullopt;
}

} // namespace gatehouse::pam_unix
