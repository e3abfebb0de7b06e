#include "base/key_file.hpp"

#include "base/strings.hpp"

namespace gatehouse {

std::optional<KeyValue> find_key(const TextFile& file, std::string_view key) {
    constexpr std::string_view separators = " \t=";
    for (const TextLine& line : file.lines) {
        const std::string_view text = trim(before(line.text, '#'));
        const std::string_view name = text.substr(0, text.find_first_of(separators));
        if (name.empty() || !equal_ignoring_case(name, key)) continue;
        const std::string_view value =
            text.substr(std::min(text.find_first_not_of(separators, name.size()), text.size()));
        return KeyValue{std::string(value), file.locate(line, value)};
    }
    return std::nullopt;
}

Result<std::optional<KeyValue>> find_key_in(const std::string& path, std::string_view key) {
    const auto file = TRY(read_text_if_present(path));
    if (!file) return std::nullopt;
    return find_key(*file, key);
}

} // namespace gatehouse
