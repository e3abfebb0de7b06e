#include <gatehouse/key_file.hpp>

#include <gatehouse/strings.hpp>

namespace gatehouse {
namespace {

std::optional<std::string_view> value_of_key(std::string_view line, std::string_view key) {
    constexpr std::string_view separators = " \t=";
    if (line.starts_with('#')) return std::nullopt;
    const std::string_view text = trim(before(line, '#'));
    const std::string_view name = text.substr(0, text.find_first_of(separators));
    if (name.empty() || !equal_ignoring_case(name, key)) return std::nullopt;
    return text.substr(std::min(text.find_first_not_of(separators, name.size()), text.size()));
}

} // namespace

std::optional<KeyValue> find_key(const TextFile& file, std::string_view key) {
    for (const TextLine& line : file.lines)
        if (const auto value = value_of_key(line.text, key))
            return KeyValue{std::string(*value), file.locate(line, *value)};
    return std::nullopt;
}

// Modules ask login.defs for a key in every transaction, so this does not copy its hundreds of comments.
std::optional<KeyValue> find_key_among(const std::string& path, std::string_view bytes, std::string_view key) {
    LineScanner scanner(bytes);
    while (const auto line = scanner.next()) {
        const auto value = value_of_key(before(*line, '\0'), key);
        if (!value) continue;
        const auto start = static_cast<std::size_t>(value->data() - line->data());
        const std::string_view after =
            bytes.substr(static_cast<std::size_t>(value->data() - bytes.data()) + value->size());
        return KeyValue{std::string(*value),
                        {path, scanner.number(), static_cast<unsigned>(start) + 1},
                        after.substr(0, 1).find_first_of(" \t\r") == 0};
    }
    return std::nullopt;
}

Result<std::optional<KeyValue>> find_key_in(const std::string& path, std::string_view key) {
    return find_key_among(path, TRY(read_if_present(path)).value_or(""), key);
}

} // namespace gatehouse
