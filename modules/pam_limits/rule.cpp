#include "rule.hpp"

#include <gatehouse/setting.hpp>
#include <gatehouse/strings.hpp>

#include <algorithm>
#include <array>
#include <climits>

namespace gatehouse::pam_limits {
namespace {

constexpr std::string_view field_separators = " \t\v\f\r";
constexpr std::size_t longest_line_for_linux_pam = 1023;
constexpr rlim_t kibibyte = 1024;
constexpr rlim_t minute = 60;
constexpr int highest_priority = -20;
constexpr int lowest_priority = 19;
constexpr std::size_t fields_of_a_rule = 4;
constexpr std::array<std::string_view, 2> type_words{"soft", "hard"};
constexpr std::array<std::string_view, 2> unlimited_words{"unlimited", "infinity"};

struct KnownItem {
    std::string_view name;
    Subject subject = Subject::resource;
    int resource = -1;
    rlim_t unit = 1;
};

constexpr std::array<KnownItem, 21> known_items{{
    {"as", Subject::resource, RLIMIT_AS, kibibyte},
    {"core", Subject::resource, RLIMIT_CORE, kibibyte},
    {"cpu", Subject::resource, RLIMIT_CPU, minute},
    {"data", Subject::resource, RLIMIT_DATA, kibibyte},
    {"fsize", Subject::resource, RLIMIT_FSIZE, kibibyte},
    {"locks", Subject::resource, RLIMIT_LOCKS},
    {"memlock", Subject::resource, RLIMIT_MEMLOCK, kibibyte},
    {"msgqueue", Subject::resource, RLIMIT_MSGQUEUE},
    {"nice", Subject::resource, RLIMIT_NICE},
    {"nofile", Subject::resource, RLIMIT_NOFILE},
    {"nproc", Subject::resource, RLIMIT_NPROC},
    {"rss", Subject::resource, RLIMIT_RSS, kibibyte},
    {"rtprio", Subject::resource, RLIMIT_RTPRIO},
    {"rttime", Subject::resource, RLIMIT_RTTIME},
    {"sigpending", Subject::resource, RLIMIT_SIGPENDING},
    {"stack", Subject::resource, RLIMIT_STACK, kibibyte},
    {"maxlogins", Subject::logins},
    {"maxsyslogins", Subject::system_logins},
    {"priority", Subject::priority},
    {"nonewprivs", Subject::no_new_privileges},
    {"chroot", Subject::root_directory},
}};

std::string_view without_plus(std::string_view number) {
    return number.starts_with("+-") ? number : after_prefix(number, "+").value_or(number);
}

std::optional<IdRange> parse_range(std::string_view text) {
    const std::string_view first = before(text, ':');
    const std::string_view last = text.substr(first.size() + 1);
    const auto least = parse_integer<id_t>(without_plus(first.empty() ? last : first));
    const auto most = last.empty() || last == "-1" ? static_cast<id_t>(-1) : parse_integer<id_t>(without_plus(last));
    if (!least || !most) return std::nullopt;
    return IdRange{*least, *most, first.empty()};
}

std::optional<Domain> parse_domain(std::string_view text) {
    if (text == "*") return Domain{};
    if (text == "%") return Domain{.kind = Domain::Kind::all_together};
    Domain domain{.kind = Domain::Kind::user};
    if (text.starts_with('@') || text.starts_with('%')) {
        domain.kind = text.starts_with('@') ? Domain::Kind::group : Domain::Kind::group_together;
        text.remove_prefix(1);
    }
    if (text.empty() || find_lookalike(text)) return std::nullopt;
    if (text.find(':') == std::string_view::npos) {
        domain.name = text;
        return domain;
    }
    domain.ids = parse_range(text);
    if (!domain.ids || (domain.counts_together() && !domain.ids->is_exact)) return std::nullopt;
    return domain;
}

// With its sign. Empty if the text starts with no number.
std::string_view leading_number(std::string_view text) {
    const std::size_t sign = text.starts_with('-') || text.starts_with('+') ? 1 : 0;
    const std::string_view number = text.substr(0, text.find_first_not_of("0123456789", sign));
    return number.size() > sign ? number : std::string_view();
}

struct ValueReading {
    std::string_view taken;  ///< What counts as the value. Empty if the line has none.
    std::string_view wanted; ///< What it should have been. Empty if it is good.
};

ValueReading read_priority(std::string_view text, Rule& rule) {
    const std::string_view number = leading_number(text);
    const long long beyond_range = number.starts_with('-') ? highest_priority : lowest_priority;
    const long long priority = parse_integer<long long>(without_plus(number)).value_or(beyond_range);
    rule.priority = static_cast<int>(std::clamp<long long>(priority, highest_priority, lowest_priority));
    const int nice_ceiling = lowest_priority + 1 - rule.priority; // See RLIMIT_NICE in getrlimit(2).
    rule.amount = static_cast<rlim_t>(nice_ceiling);
    return {number, number == text ? "" : "a number from -20 to 19"};
}

ValueReading read_amount(std::string_view text, rlim_t unit, Rule& rule) {
    constexpr std::string_view wanted = "a whole number with no unit, or 'unlimited'";
    rule.amount = RLIM_INFINITY;
    if (text == "-1" || equal_ignoring_case(text, "unlimited") || equal_ignoring_case(text, "infinity")) return {text};
    const std::string_view number = leading_number(text);
    const bool is_negative = number.starts_with('-');
    if (is_negative && number.find_first_not_of("-0") != std::string_view::npos) return {"unlimited", wanted};
    const rlim_t amount = is_negative ? 0 : parse_integer<rlim_t>(without_plus(number)).value_or(RLIM_INFINITY);
    if (amount < RLIM_INFINITY / unit) rule.amount = amount * unit;
    return {number, number == text && !is_negative ? "" : wanted};
}

ValueReading read_value(const KnownItem& item, std::string_view text, Rule& rule) {
    if (item.subject == Subject::root_directory) {
        rule.directory = text;
        return {text, text.starts_with('/') ? "" : "an absolute path"};
    }
    if (item.subject == Subject::no_new_privileges) {
        rule.amount = text == "1" ? 1 : 0;
        return {text == "1" ? "1" : "0", text == "0" || text == "1" ? "" : "0 or 1"};
    }
    if (item.subject == Subject::priority || item.resource == RLIMIT_NICE) return read_priority(text, rule);
    return read_amount(text, item.unit, rule);
}

class LineReader {
public:
    LineReader(const TextFile& file, const TextLine& line, Diagnostics& findings)
        : file_(file), line_(line), findings_(findings) {}

    std::optional<Rule> read(std::span<const std::string_view> fields) {
        Rule rule{.where = file_.locate(line_)};
        if (auto domain = parse_domain(fields[0]))
            rule.domain = std::move(*domain);
        else
            return skip(fields[0], concat(quote(fields[0]), " names no user, group or range of ids"),
                        "write NAME, @GROUP, *, %, %GROUP, %:GID, MIN:MAX or @MIN:MAX");
        if (fields.size() == 2 && fields[1].starts_with('-')) return exemption(rule, fields);
        if (fields.size() < fields_of_a_rule)
            return skip(fields.back(), concat("a rule has four fields, and this one has ", fields.size()),
                        help_for_short_line(fields));
        if (fields.size() > fields_of_a_rule)
            warn("ignored-text", fields[4], "whatever follows the value is ignored", "start a comment with '#'");
        return limit(rule, fields);
    }

    void warn(const char* name, std::string_view part, std::string message, std::string help) {
        findings_.push_back({.severity = Severity::warning,
                             .name = name,
                             .where = file_.locate(line_, part),
                             .length = static_cast<unsigned>(part.size()),
                             .message = std::move(message),
                             .help = std::move(help)});
    }

    void fault(std::string_view part, std::string message, std::string help) {
        if (const auto lookalike = find_lookalike(before(line_.text, '#')))
            help = concat("the line holds ", *lookalike, "; retype it");
        warn("malformed-line", part, std::move(message), std::move(help));
        findings_.back().severity = Severity::error;
    }

private:
    std::nullopt_t skip(std::string_view part, std::string_view reason, std::string help) {
        fault(part, concat(reason, ", so the line is skipped"), std::move(help));
        return std::nullopt;
    }

    std::optional<Rule> exemption(Rule rule, std::span<const std::string_view> fields) {
        if (line_.is_damaged) return std::nullopt; // It may be the start of a limit.
        rule.effect = Rule::Effect::exempt;
        if (fields[1] != "-")
            fault(fields[1], concat(quote(fields[1]), " is read as '-', which exempts from all limits"),
                  "write WHO soft|hard|- ITEM VALUE");
        if (rule.domain.kind > Domain::Kind::group)
            warn("ignored-line", fields[0], "this line is ignored: only a user, a @group or a range can be exempt",
                 "remove the line");
        return rule;
    }

    std::optional<Rule> limit(Rule rule, std::span<const std::string_view> fields) {
        const std::string type = to_lower(fields[1]);
        rule.sets_soft = type == "soft" || type == "-";
        rule.sets_hard = type == "hard" || type == "-";
        if (!rule.sets_soft && !rule.sets_hard)
            return skip(fields[1], concat("unknown type ", quote(fields[1])),
                        suggest(closest_word(type, type_words), "write soft, hard or -"));

        const std::string name = to_lower(fields[2]);
        const auto* item = std::ranges::find(known_items, name, &KnownItem::name);
        if (item == known_items.end())
            return skip(fields[2], concat("unknown item ", quote(fields[2])), help_for_item(name));
        if (const auto [taken, wanted] = read_value(*item, fields[3], rule); !wanted.empty()) {
            const std::string reason = concat(quote(fields[3]), " is no value for ", name);
            const std::string help = concat("write ", wanted);
            if (taken.empty())
                return skip(fields[3], reason, suggest(closest_word(to_lower(fields[3]), unlimited_words), help));
            const bool confines = item->subject == Subject::root_directory;
            fault(fields[3],
                  confines ? concat(reason, ", so its users are refused") : concat(reason, ", and is read as ", taken),
                  help);
        }
        rule.subject = item->subject;
        rule.resource = item->resource;
        advise(rule, fields);
        return rule;
    }

    static std::string help_for_short_line(std::span<const std::string_view> fields) {
        if (fields.size() == 3 && std::ranges::count(known_items, to_lower(fields[1]), &KnownItem::name) > 0)
            return suggest(concat(fields[0], " - ", fields[1], ' ', fields[2]), "");
        return "write WHO soft|hard|- ITEM VALUE";
    }

    static std::string help_for_item(std::string_view name) {
        std::array<std::string_view, known_items.size()> names;
        std::ranges::transform(known_items, names.begin(), &KnownItem::name);
        return suggest(closest_word(name.substr(0, 32), names), "limits.conf(5) lists the items");
    }

    void advise(const Rule& rule, std::span<const std::string_view> fields) {
        if (rule.domain.counts_together() && rule.subject != Subject::logins)
            return warn(
                reads_differently, fields[0],
                "this line is ignored, as '%' works only with maxlogins; Linux-PAM lets it change whose logins count",
                "write * or @GROUP");
        if (rule.resource == RLIMIT_RTTIME)
            warn(reads_differently, fields[2], "Linux-PAM 1.5 skips rttime; Gatehouse sets it",
                 "remove the line if the limit is not wanted");
        if (rule.directory != to_lower(rule.directory))
            warn(reads_differently, fields[3], "Linux-PAM turns this path into lower case; Gatehouse does not",
                 "use a path in lower case");
        if (rule.subject == Subject::logins || rule.subject == Subject::system_logins)
            if (rule.amount != RLIM_INFINITY && rule.amount > INT_MAX)
                warn(reads_differently, fields[3], "Linux-PAM may overflow on this count", "write 'unlimited'");
    }

    const TextFile& file_;
    const TextLine& line_;
    Diagnostics& findings_;
};

// The rule without quotes, a closing ';' or a word processor's characters, if it has such a slip and no other. With a
// second slip it is left as it is: `as "4G"`, which Linux-PAM skips, must not become 4 KiB.
std::optional<Rule> read_mended(const TextFile& file, const TextLine& line, std::span<const std::string_view> fields,
                                LineReader& reader) {
    fields = fields.first(std::min(fields.size(), fields_of_a_rule));
    const auto slip = std::ranges::find_if(fields, [](auto field) { return plain_spelling(field) != field; });
    if (slip == fields.end()) return std::nullopt;

    TextLine mended{.number = line.number, .is_damaged = line.is_damaged};
    const std::string plain = without_lookalikes(before(line.text, '#'));
    for (const std::string_view field : split_words(plain, field_separators)) {
        const std::string bare = plain_spelling(field);
        mended.text.append(mended.text.empty() ? "" : " ").append(bare.empty() ? field : bare);
    }
    const auto mended_fields = split_words(mended.text);
    if (mended_fields.empty()) return std::nullopt;
    Diagnostics findings;
    auto rule = LineReader(file, mended, findings).read(mended_fields);
    if (!rule || !require_no_errors(findings)) return std::nullopt;
    reader.fault(*slip, concat("this line is read as ", quote(mended.text), ", where Linux-PAM may skip it"),
                 "write it that way");
    return rule;
}

} // namespace

void parse_limits(const TextFile& file, Rules& read) {
    for (const TextLine& line : file.lines) {
        LineReader reader(file, line, read.findings);
        if (line.text.size() > longest_line_for_linux_pam)
            reader.warn(reads_differently, std::string_view(line.text).substr(longest_line_for_linux_pam),
                        "Linux-PAM starts a new line here; Gatehouse reads the line whole",
                        concat("keep the line to ", longest_line_for_linux_pam, " bytes"));
        const auto fields = split_words(before(line.text, '#'), field_separators);
        if (fields.empty()) continue;
        auto rule = read_mended(file, line, fields, reader);
        if (!rule) rule = reader.read(fields);
        if (rule) read.rules.push_back(std::move(*rule));
    }
}

rlim_t most_open_files(const Root& root) {
    constexpr rlim_t kernel_default = 1U << 20U;
    const std::string text = read_if_present("/proc/sys/fs/nr_open", root).value_or(std::nullopt).value_or("");
    return parse_integer<rlim_t>(trim(text, "\n")).value_or(kernel_default);
}

std::string_view name_of_resource(int resource) {
    const auto* item = std::ranges::find(known_items, resource, &KnownItem::resource);
    return item != known_items.end() ? item->name : "an unnamed resource";
}

} // namespace gatehouse::pam_limits
