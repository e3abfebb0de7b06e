#include "resources.hpp"

#include <gatehouse/strings.hpp>

#include <sys/select.h>

#include <algorithm>

namespace gatehouse::pam_limits {
namespace {

using LimitTable = std::array<std::optional<rlimit>, RLIM_NLIMITS>;

std::optional<rlim_t> parse_shown_limit(std::string_view text) {
    return text == "unlimited" ? RLIM_INFINITY : parse_integer<rlim_t>(text);
}

// After its heading, the file has a row for each resource in numerical order, with values from a fixed column.
Result<LimitTable> limits_of_process_1(const Logger& logger) {
    constexpr std::size_t values_column = 26;
    LimitTable limits;
    auto table = read_if_present(limits_of_process_1_path);
    if (!table && is_exhaustion(table.error().code)) return Failure(table.error());
    const std::string text = table.value_or(std::nullopt).value_or("");
    const auto rows = split(text, '\n');
    if (text.empty()) logger.log(Level::warning, "cannot read /proc/1/limits: unconfigured limits stay as inherited");
    for (std::size_t resource = 0; resource < limits.size() && resource + 1 < rows.size(); ++resource) {
        const std::string_view row = rows[resource + 1];
        const auto values = split_words(row.substr(std::min(values_column, row.size())));
        if (values.size() < 2) continue;
        const auto soft = parse_shown_limit(values[0]);
        const auto hard = parse_shown_limit(values[1]);
        if (soft && hard) limits[resource] = rlimit{*soft, *hard};
    }
    // Programs that use select() break on higher descriptors.
    if (auto& files = limits[RLIMIT_NOFILE]) files->rlim_cur = std::min<rlim_t>(files->rlim_cur, FD_SETSIZE);
    return limits;
}

bool try_limit(int resource, rlim_t soft, rlim_t hard) {
    const rlimit limit{std::min(soft, hard), hard};
    return setrlimit(static_cast<__rlimit_resource_t>(resource), &limit) == 0;
}

Result<> set_limit(const Logger& logger, int resource, const Plan::Resource& rules, const std::optional<rlimit>& base) {
    const std::string_view name = name_of_resource(resource);
    rlimit current{};
    if (getrlimit(static_cast<__rlimit_resource_t>(resource), &current) != 0)
        return fail_errno("cannot read the limit on ", name);
    const rlim_t soft = rules.soft != nullptr ? rules.soft->amount : base.value_or(current).rlim_cur;
    rlim_t hard = rules.hard != nullptr ? rules.hard->amount : base.value_or(current).rlim_max;
    if (resource == RLIMIT_NOFILE && rules.hard != nullptr) hard = std::min(hard, most_open_files());
    if ((soft == current.rlim_cur && hard == current.rlim_max) || try_limit(resource, soft, hard)) return {};

    const Rule* rule = rules.hard != nullptr ? rules.hard : rules.soft;
    if (rule == nullptr) {
        logger.log(Level::debug, "the limit on ", name, " stays as inherited");
        return {};
    }
    // The kernel refuses even the hard limit that the process has, if fs.nr_open has since been set below it.
    const rlim_t reachable =
        std::min({hard, current.rlim_max, resource == RLIMIT_NOFILE ? most_open_files() : RLIM_INFINITY});
    if (try_limit(resource, soft, reachable)) {
        logger.log(Level::warning, rule->where.to_string(), ": this process may not raise the hard limit on ", name,
                   " above ", reachable);
        return {};
    }
    Failure failure = fail_errno("cannot set the limit on ", name);
    failure.value().where = rule->where;
    if ((rules.soft != nullptr && soft < current.rlim_cur) || (rules.hard != nullptr && hard < current.rlim_max))
        return failure;
    logger.log(failure.value());
    return {};
}

} // namespace

Result<> set_resource_limits(const Logger& logger, const Plan& plan, Unconfigured unconfigured) {
    const LimitTable base =
        unconfigured == Unconfigured::as_process_1 ? TRY(limits_of_process_1(logger)) : LimitTable();
    for (std::size_t resource = 0; resource < base.size(); ++resource)
        TRY(set_limit(logger, static_cast<int>(resource), plan.resources[resource], base[resource]));
    return {};
}

} // namespace gatehouse::pam_limits
