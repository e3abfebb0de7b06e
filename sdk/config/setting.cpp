#include <gatehouse/setting.hpp>

#include <gatehouse/strings.hpp>
#include <gatehouse/text_file.hpp>

namespace gatehouse {
namespace {

std::string describe_fault(std::string_view wanted, std::string_view text, const std::optional<std::string>& taken) {
    return concat("needs ", wanted, ", not ", quote(text), "; ", taken ? concat(*taken, " is used") : "it is ignored");
}

std::optional<long long> leading_number(std::string_view text, int base) {
    text = after_prefix(text, "+").value_or(text);
    long long value = 0;
    if (std::from_chars(text.data(), text.data() + text.size(), value, base).ec != std::errc()) return std::nullopt;
    return value;
}

} // namespace

std::string plain_spelling(std::string_view text) {
    const std::string plain = without_lookalikes(text);
    std::string_view bare = trim(plain);
    bare = bare.substr(0, bare.find_last_not_of("; \t") + 1);
    if (bare.size() >= 2 && bare.front() == bare.back() && (bare.front() == '"' || bare.front() == '\''))
        bare = trim(bare.substr(1, bare.size() - 2));
    return std::string(bare);
}

Reading<long long> read_number(std::string_view text, long long least, long long most, int base) {
    Reading<long long> read{leading_number(plain_spelling(text), base)};
    if (read.value && (*read.value < least || *read.value > most)) read.value.reset();
    if (read.value && parse_integer<long long>(after_prefix(text, "+").value_or(text), base)) return read;
    const auto spelt = [&](long long number) { return base == 8 ? printed("%#llo", number) : concat(number); };
    read.fault = describe_fault(concat("a number from ", spelt(least), " to ", spelt(most)), text,
                                read.value ? std::optional(spelt(*read.value)) : std::nullopt);
    return read;
}

Reading<mode_t> read_mode(std::string_view text) {
    const Reading<long long> number = read_number(text, 0, ALLPERMS, 8);
    Reading<mode_t> read;
    if (number.value && (*number.value != 0 || parse_integer<mode_t>(plain_spelling(text), 8) || number.fault.empty()))
        read.value = static_cast<mode_t>(*number.value);
    if (!number.fault.empty())
        read.fault = describe_fault("an octal number such as 022", text,
                                    read.value ? std::optional(printed("%03o", *read.value)) : std::nullopt);
    return read;
}

Reading<bool> read_boolean(std::string_view text) {
    Reading<bool> read{parse_boolean(plain_spelling(text))};
    if (!parse_boolean(text))
        read.fault = describe_fault("yes or no", text,
                                    read.value ? std::optional<std::string>(*read.value ? "yes" : "no") : std::nullopt);
    return read;
}

} // namespace gatehouse
