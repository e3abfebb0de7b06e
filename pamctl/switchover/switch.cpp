// The loader's setting, the trial and its watchdog.
#include "switchover.hpp"

#include <gatehouse/files.hpp>
#include <gatehouse/helper.hpp>
#include <gatehouse/strings.hpp>

#include <dlfcn.h>
#include <sys/auxv.h>
#include <sys/file.h>
#include <syslog.h>
#include <unistd.h>

#include <algorithm>
#include <cstdio>

namespace gatehouse::switchover {
namespace {

constexpr const char* setting_file = "/etc/ld.so.conf.d/00-gatehouse.conf";

// Not replace_file()'s draft, whose name ldconfig would take for a setting.
std::string draft_of(const std::string& path) {
    return concat(path, ".new");
}

// A file that records a switch is, at any moment and after any crash, whole or absent.
Result<> write_state(const std::string& path, std::string_view text) {
    constexpr mode_t readable = 0644;
    const Fd file =
        TRY(open_at(working_directory, draft_of(path), O_WRONLY | O_CREAT | O_TRUNC | O_NOFOLLOW, readable));
    TRY(with_context(write_all(file, text), path));
    if (fchmod(file.get(), readable) != 0 || fsync(file.get()) != 0 ||
        std::rename(draft_of(path).c_str(), path.c_str()) != 0)
        return fail_errno("cannot write ", path);
    return {};
}

// Also removes what an interrupted write left. The file need not exist.
Result<> remove_state(const std::string& path) {
    for (const std::string& name : {path, draft_of(path)})
        if (std::remove(name.c_str()) != 0 && !is_absence(errno)) return fail_errno("cannot remove ", name);
    return {};
}

Result<> run_successfully(const CommandLine& command) {
    const Finished finished = TRY(run_to_end(command));
    if (!finished.succeeded) return fail(concat(command.front(), " failed: ", trim(finished.output, " \n")));
    return {};
}

// In a session of its own, with no terminal and none of this process's descriptors.
Result<> start_detached(CommandLine command) {
    command.insert(command.begin(), {"/usr/bin/setsid", "--fork"});
    const Ending ending = TRY(run_helper({.arguments = command}));
    if (!ending.is_success()) return fail(concat("setsid failed: ", ending.to_string()));
    return {};
}

// The directory that the setting names, if there is a setting; it is empty while being withdrawn.
Result<std::optional<std::string>> preferred_directory() {
    const auto text = TRY(read_if_present(setting_file));
    if (!text) return std::nullopt;
    for (const std::string_view line : split(*text, '\n'))
        if (trim(line).starts_with('/')) return std::string(trim(line));
    return "";
}

// Changes the setting, and has the loader follow it.
Result<> prefer_directory(const std::optional<std::string>& directory) {
    // The file stays, empty, until the cache has followed: while there is none, the cache owes nothing to us.
    const Result<> written =
        write_state(setting_file,
                    concat("# Written by 'pamctl enable'. To go back: pamctl disable\n", directory.value_or(""), '\n'));
    if (!written) TRY(directory ? written : remove_state(setting_file));
    // -X leaves other libraries' links as they are.
    TRY(run_successfully({"/sbin/ldconfig", "-X"}));
    return directory ? Result<>() : remove_state(setting_file);
}

using std::chrono::seconds;

// debian/gatehouse-runtime.prerm knows the trial's directory too.
constexpr const char* trial_directory = "/run/gatehouse-trial";
constexpr const char* trial_link = "/run/gatehouse-trial/lib";
constexpr const char* deadline_file = "/run/gatehouse-trial/deadline";
constexpr const char* lock_file = "/run/gatehouse-switch.lock";

// Setting the clock must not move a deadline.
seconds since_boot() {
    return std::chrono::floor<seconds>(std::chrono::steady_clock::now().time_since_epoch());
}

// Nothing if there is no trial. A deadline that cannot be read has passed.
std::optional<seconds> time_left() {
    const auto text = read_if_present(deadline_file);
    if (!text) return seconds(0);
    if (!*text) return std::nullopt;
    return std::max(seconds(parse_integer<seconds::rep>(**text).value_or(0)) - since_boot(), seconds(0));
}

Result<> forget_trial() {
    for (const char* path : {trial_link, deadline_file, trial_directory}) TRY(remove_state(path));
    return {};
}

void log_change(const std::string& text) {
    syslog(LOG_AUTHPRIV | LOG_NOTICE, "%s", printable(text).c_str());
}

State state_of(const Copy& copy, const std::optional<std::string>& library, const std::optional<std::string>& setting) {
    const bool is_ours = library == copy.library();
    if (!setting) return is_ours ? State::system_library : State::disabled;
    if (!library || setting->empty() || real_path(concat(*setting, "/libpam.so.0")) != library)
        return State::unfinished;
    if (!is_ours) return State::other_copy;
    return time_left() ? State::on_trial : State::enabled;
}

} // namespace

Result<Finished> run_to_end(const CommandLine& command) {
    // A module that hangs the test transaction would hang logins too.
    constexpr std::chrono::minutes time_limit(5);
    std::string output;
    const CaptureOutput gather = [&](std::string_view piece) { output += piece; };
    const Ending ending = TRY(run_helper({.arguments = command, .output = gather, .time_limit = time_limit}));
    if (ending.kind != Ending::Kind::exited) output += concat(ending.to_string(), '\n');
    return Finished{.succeeded = ending.is_success(), .output = output};
}

Result<std::optional<std::string>> library_in_use(const Copy& copy) {
    Dl_info loader{};
    // NOLINTNEXTLINE(performance-no-int-to-ptr): the kernel passes the loader's address as a number
    if (dladdr(reinterpret_cast<void*>(getauxval(AT_BASE)), &loader) == 0) return fail("cannot find the loader");
    // libpam_misc needs libpam and has no search path of its own, just like login or su.
    const Finished listing =
        TRY(run_to_end({loader.dli_fname, "--list", concat(copy.library_directory, "/libpam_misc.so.0")}));
    for (const std::string_view line : split(listing.output, '\n'))
        if (const auto rest = after_prefix(trim(line), "libpam.so.0 => "))
            return real_path(std::string(rest->substr(0, rest->rfind(" ("))));
    return std::nullopt;
}

Result<Situation> find_situation(const Copy& copy) {
    const auto library = TRY(library_in_use(copy));
    return Situation{state_of(copy, library, TRY(preferred_directory())), library, time_left().value_or(seconds(0))};
}

Result<Switch> Switch::acquire(Copy copy) {
    if (geteuid() != 0) return fail("only root can switch this host's PAM library");
    // Closed to others, who could otherwise hold it and so hold off a revert.
    Fd lock = TRY(open_at(working_directory, lock_file, O_WRONLY | O_CREAT | O_NOFOLLOW, S_IRUSR | S_IWUSR));
    if (retry_interrupted([&] { return flock(lock.get(), LOCK_EX); }) != 0)
        return fail_errno("cannot lock ", lock_file);
    return Switch(std::move(copy), std::move(lock));
}

Result<> Switch::enable() {
    TRY(lead_loader_to(copy_.library_directory));
    TRY(forget_trial());
    log_change(concat("enabled Gatehouse: ", copy_.library()));
    return {};
}

Result<> Switch::begin_trial(seconds length) {
    constexpr mode_t open_to_all = 0755;
    if ((mkdir(trial_directory, open_to_all) != 0 && errno != EEXIST) || chmod(trial_directory, open_to_all) != 0)
        return fail_errno("cannot make ", trial_directory);
    // The way back is ready before anything changes.
    TRY(write_state(deadline_file, concat((since_boot() + length + seconds(1)).count())));
    TRY(start_watchdog());
    TRY(remove_state(trial_link));
    if (symlink(copy_.library_directory.c_str(), trial_link) != 0) return fail_errno("cannot make ", trial_link);
    TRY(lead_loader_to(trial_link));
    log_change(concat("enabled Gatehouse for ", length.count(), " seconds, unless confirmed: ", copy_.library()));
    return {};
}

Result<> Switch::disable() {
    const auto before = TRY(preferred_directory());
    if (!before) return remove_state(setting_file).and_then(forget_trial);
    const Result<> switched = prefer_directory(std::nullopt);
    if (switched && !TRY(library_in_use(copy_))) {
        TRY(prefer_directory(before));
        return fail("there is no other libpam.so.0 to go back to; install Linux-PAM first");
    }
    // This ends a trial even where ldconfig cannot write.
    TRY(forget_trial());
    TRY(switched);
    log_change("disabled Gatehouse");
    return {};
}

Result<> Switch::lead_loader_to(const std::string& directory) {
    Result<> outcome = prefer_directory(directory).and_then([&]() -> Result<> {
        const auto library = TRY(library_in_use(copy_));
        if (library == copy_.library()) return {};
        return fail(concat("the loader still chooses ", library.value_or("no libpam"),
                           "; /etc/ld.so.conf must include ", setting_file, " before that library's directory"));
    });
    if (!outcome) std::ignore = disable();
    return outcome;
}

Result<> Switch::start_watchdog() {
    CommandLine watchdog{copy_.program, "disable", "--at-deadline"};
    if (access("/run/systemd/system", F_OK) != 0) return start_detached(watchdog);
    // logind may kill all that the administrator's session started, so it has to be a service.
    watchdog.insert(watchdog.begin(),
                    {"/usr/bin/systemd-run", "--quiet", "--collect", "--service-type=exec",
                     "--description=Return to Linux-PAM unless confirmed", "--property=Restart=on-failure", "--"});
    return run_successfully(watchdog);
}

Result<> watch_trial(const Copy& copy) {
    for (auto left = time_left(); left; left = time_left()) {
        if (*left > seconds(0)) {
            sleep(1); // NOLINT(concurrency-mt-unsafe): there is one thread
            continue;
        }
        Switch host = TRY(Switch::acquire(copy));
        if (time_left() != seconds(0)) continue;
        log_change("the trial of Gatehouse was not confirmed in time");
        return host.disable();
    }
    return {};
}

} // namespace gatehouse::switchover
