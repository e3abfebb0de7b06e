#include "catalogue_reader.hpp"

#include <gatehouse/strings.hpp>

namespace gatehouse::analysis {
namespace {

constexpr std::array<const char*, 4> provided_type_names{"auth", "account", "password", "session"};
constexpr std::array<std::string_view, 14> catalogue_keys{
    "role",    "summary",      "successor", "traits",    "provides",     "options",       "password-options",
    "results", "authenticate", "setcred",   "acct_mgmt", "open_session", "close_session", "chauthtok"};

class CatalogueReader {
public:
    explicit CatalogueReader(const TextFile& file) : file_(file) {}

    Result<std::vector<NamedSection>> read() && {
        for (const TextLine& line : file_.lines) {
            line_ = &line;
            const std::string_view text = trim(before(line.text, '#'));
            if (text.empty()) continue;
            TRY(text.starts_with('[') ? read_heading(text) : read_setting(text));
        }
        return std::move(sections_);
    }

private:
    using Words = std::vector<std::string_view>;

    Result<> read_heading(std::string_view text) {
        TRY(require_plain(text));
        if (!text.ends_with(']')) return fault(text, "a heading is [MODULE...] or [MODULE... with ARGUMENT...]");
        NamedSection& named = sections_.emplace_back();
        bool is_condition = false;
        for (const std::string_view word : split_words(text.substr(1, text.size() - 2))) {
            if (is_condition)
                named.section.condition.emplace_back(word);
            else if (word == "with")
                is_condition = true;
            else
                named.modules.emplace_back(catalogue_name(word));
        }
        if (named.modules.empty()) return fault(text, "this heading names no module");
        if (is_condition && named.section.condition.empty()) return fault(text, "'with' needs an argument after it");
        return {};
    }

    Result<> read_setting(std::string_view text) {
        const std::size_t mark = text.find('=');
        const std::string_view key = trim(text.substr(0, mark));
        TRY(require_plain(key == "summary" ? key : text));
        if (mark == std::string_view::npos || key.empty()) return fault(text, "expected KEY = VALUE or [MODULE]");
        if (sections_.empty()) return fault(text, "this setting comes before any [MODULE] heading");
        const std::string_view value = trim(text.substr(mark + 1));
        if (value.empty()) return fault(key, concat(quote(key), " has no value"));
        return assign(key, value, sections_.back().section);
    }

    Result<> assign(std::string_view key, std::string_view value, CatalogueSection& section) const {
        const Words words = split_words(value);
        if (key == "role")
            section.role = TRY(read_name<Role>(role_names, "role", value));
        else if (key == "summary")
            section.summary = value;
        else if (key == "successor")
            section.successor = catalogue_name(value);
        else if (key == "traits")
            TRY(add_traits(words, section));
        else if (key == "provides")
            section.provides = TRY(read_types(words));
        else if (key == "options")
            section.options.insert(section.options.end(), words.begin(), words.end());
        else if (key == "password-options")
            section.password_options.insert(section.password_options.end(), words.begin(), words.end());
        else if (key == "results")
            for (std::size_t each = 0; each < operation_count; ++each) TRY(set_results(words, each, section));
        else if (const auto operation = operation_named(key))
            TRY(set_results(words, index_of(*operation), section));
        else
            return fault(key, concat("unknown key ", quote(key), "; ",
                                     suggest(closest_word(key, catalogue_keys), "pamctl's manual lists the keys")));
        return {};
    }

    Result<> add_traits(const Words& words, CatalogueSection& section) const {
        for (const std::string_view word : words) {
            if (word == "none") {
                section.clears_traits = true;
                section.traits.clear();
            } else {
                section.traits.push_back(TRY(read_name<Trait>(trait_names, "trait", word)));
            }
        }
        return {};
    }

    Result<> set_results(const Words& words, std::size_t operation, CatalogueSection& section) const {
        if (words.front() == "from") {
            if (words.size() != 2 || !words[1].ends_with('=')) return fault(words[0], "write 'from OPTION='");
            section.result_options[operation] = words[1];
            return {};
        }
        ResultSet results;
        for (const std::string_view word : words) results = results | TRY(read_result_word(word));
        section.results[operation] = results;
        section.result_options[operation].clear();
        return {};
    }

    [[nodiscard]] Result<ResultSet> read_result_word(std::string_view word) const {
        if (word == "any") return ResultSet::any();
        if (word == "failures") return ResultSet::failures();
        const auto status = status_named(word);
        if (status && ResultSet::any().has(*status)) return ResultSet{*status};
        return fault(word, concat(quote(word), " is no final result; use any, failures or a name from pam.conf(5)"));
    }

    template <typename Enum, std::size_t Count>
    [[nodiscard]] Result<Enum> read_name(const std::array<const char*, Count>& names, std::string_view kind,
                                         std::string_view word) const {
        if (const auto value = enumerator_named<Enum>(names, word)) return *value;
        return fault(word, concat("unknown ", kind, ' ', quote(word), "; use ", join(names, ", ")));
    }

    [[nodiscard]] Result<std::vector<RuleType>> read_types(const Words& words) const {
        std::vector<RuleType> types;
        for (const std::string_view word : words)
            types.push_back(TRY(read_name<RuleType>(provided_type_names, "type", word)));
        return types;
    }

    [[nodiscard]] Result<> require_plain(std::string_view text) const {
        if (const auto lookalike = find_lookalike(text))
            return fault(text, concat("this line contains ", *lookalike, "; retype it in plain ASCII"));
        return {};
    }

    [[nodiscard]] Failure fault(std::string_view part, std::string message) const {
        return fail_at(file_.locate(*line_, part), std::move(message));
    }

    const TextFile& file_;
    const TextLine* line_ = nullptr;
    std::vector<NamedSection> sections_;
};

} // namespace

Result<std::vector<NamedSection>> read_catalogue(const TextFile& file) {
    return CatalogueReader(file).read();
}

} // namespace gatehouse::analysis
