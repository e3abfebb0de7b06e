#include "time_zone.hpp"

#include "zone_rule.hpp"

#include <gatehouse/strings.hpp>
#include <gatehouse/text_file.hpp>

#include <algorithm>
#include <ctime>

namespace gatehouse::timetable {
namespace {

constexpr std::size_t zone_header_size = 44;
constexpr std::size_t zone_type_size = 6;

// Big-endian and signed.
std::int64_t number_at(std::string_view bytes, std::size_t offset, std::size_t size) {
    std::uint64_t number = static_cast<signed char>(bytes.at(offset)) < 0 ? ~std::uint64_t{0} : 0;
    for (const char byte : bytes.substr(offset, size)) number = (number << 8U) | static_cast<unsigned char>(byte);
    return static_cast<std::int64_t>(number);
}

struct ZoneTables {
    std::size_t time_size = 0;
    std::string_view change_times, change_types, types, leaps, rest;
};

Result<ZoneTables> split_tables(std::string_view bytes, std::size_t time_size) {
    if (bytes.size() < zone_header_size || !bytes.starts_with("TZif")) return fail("is not a time zone file");
    enum Count : std::uint8_t { universal_flags, standard_flags, leaps, changes, types, characters };
    std::string_view rest = bytes.substr(zone_header_size);
    bool is_cut_short = false;
    const auto take = [&](Count which, std::uint64_t entry_size) {
        const auto count = static_cast<std::uint32_t>(number_at(bytes, 20 + (std::size_t{4} * which), 4));
        is_cut_short = is_cut_short || count * entry_size > rest.size();
        const std::string_view table = rest.substr(0, is_cut_short ? 0 : count * entry_size);
        rest.remove_prefix(table.size());
        return table;
    };
    ZoneTables tables{time_size, take(changes, time_size), take(changes, 1), take(types, zone_type_size)};
    take(characters, 1);
    tables.leaps = take(leaps, time_size + 4);
    take(standard_flags, 1);
    take(universal_flags, 1);
    tables.rest = rest;
    if (is_cut_short) return fail("the time zone file is cut short");
    return tables;
}

// How many entries of a sorted table, each of which starts with a time, lie at or before `time`.
std::size_t entries_until(std::string_view table, std::size_t time_size, std::size_t entry_size, std::int64_t time) {
    std::size_t count = 0;
    while (count < table.size() / entry_size && number_at(table, count * entry_size, time_size) <= time) ++count;
    return count;
}

Result<std::int64_t> offset_without_leaps(const ZoneTables& tables, std::int64_t time) {
    const std::size_t passed = entries_until(tables.change_times, tables.time_size, tables.time_size, time);
    const std::string_view rule = before(after_prefix(tables.rest, "\n").value_or(""), '\n');
    if (passed == tables.change_types.size() && !rule.empty()) return offset_by_rule(rule, time);
    const std::size_t type = passed == 0 ? 0 : static_cast<unsigned char>(tables.change_types[passed - 1]);
    if (type >= tables.types.size() / zone_type_size) return fail("the time zone file lacks an offset that it uses");
    return number_at(tables.types, type * zone_type_size, 4);
}

} // namespace

Result<std::int64_t> zone_offset(std::string_view zone_file, std::int64_t time) {
    ZoneTables tables = TRY(split_tables(zone_file, 4));
    // From version 2 on, the tables come again with 64-bit times.
    if (zone_file[4] != '\0') tables = TRY(split_tables(tables.rest, 8));
    const std::size_t leap_size = tables.time_size + 4;
    const std::size_t leaps = entries_until(tables.leaps, tables.time_size, leap_size, time);
    return TRY(offset_without_leaps(tables, time)) -
           (leaps == 0 ? 0 : number_at(tables.leaps, (leaps * leap_size) - 4, 4));
}

Result<std::int64_t> local_offset(std::int64_t time, const Root& root) {
    // Containers often leave an empty file there.
    const std::string zone = TRY(read_if_present(local_zone_path, root)).value_or("");
    if (zone.empty()) return 0;
    return with_context(zone_offset(zone, time), local_zone_path);
}

Moment moment_at(std::int64_t local_time) {
    const std::int64_t day = day_of(local_time);
    const auto minutes = static_cast<unsigned>((local_time - (day * seconds_per_day)) / 60);
    return Moment{weekday_of(day), (minutes / 60 * 100) + (minutes % 60)};
}

void check_zone(const Root& root, Diagnostics& found) {
    if (const auto offset = local_offset(std::time(nullptr), root); !offset) {
        found.push_back(unreadable_file(local_zone_path, offset.error()));
        found.back().notes = {"the rules are judged by UTC"};
    }
    for (const char* path : {"/etc/environment", "/etc/security/pam_env.conf", "/etc/default/locale",
                             "/etc/default/cron", "/etc/default/ssh", "/etc/systemd/system.conf"}) {
        const TextFile file = read_config(path, root).value_or(TextFile());
        for (const TextLine& line : file.lines) {
            if (std::ranges::count(split_words(before(line.text, '#'), " \t=\""), "TZ") == 0) continue;
            found.push_back({.severity = Severity::warning,
                             .name = reads_differently,
                             .where = file.locate(line),
                             .message = "Linux-PAM judges time.conf and group.conf by TZ; Gatehouse by /etc/localtime",
                             .help = "set the time zone in /etc/localtime alone"});
        }
    }
}

} // namespace gatehouse::timetable
