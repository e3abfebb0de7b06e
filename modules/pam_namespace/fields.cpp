#include "pam_namespace/fields.hpp"

#include "base/strings.hpp"

namespace gatehouse::pam_namespace {
namespace {

constexpr std::string_view field_separators = " \t\r\v\f";

char unescaped(char letter) {
    switch (letter) {
    case 'b': return '\b';
    case 'n': return '\n';
    case 't': return '\t';
    default: return letter;
    }
}

Field first_field(std::string_view text) {
    Field field;
    std::size_t at = 0;
    for (; at < text.size(); ++at) {
        const char character = text[at];
        if (character == '"')
            field.has_open_quote = !field.has_open_quote;
        else if (!field.has_open_quote && field_separators.find(character) != std::string_view::npos)
            break;
        else if (!field.has_open_quote && character == '\\' && at + 1 < text.size())
            field.text += unescaped(text[++at]);
        else
            field.text += character;
    }
    field.source = text.substr(0, at);
    return field;
}

} // namespace

std::vector<Field> split_fields(std::string_view line) {
    std::vector<Field> fields;
    std::string_view rest = before(line, '#');
    while (true) {
        const std::size_t start = rest.find_first_not_of(field_separators);
        if (start == std::string_view::npos) return fields;
        fields.push_back(first_field(rest.substr(start)));
        rest.remove_prefix(start + fields.back().source.size());
    }
}

} // namespace gatehouse::pam_namespace
