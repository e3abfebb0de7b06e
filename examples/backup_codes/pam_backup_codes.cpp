// Admits a user who types one of the codes in their own file, one on each line, and strikes that code out.
#include <gatehouse/declaration.hpp>
#include <gatehouse/file_lock.hpp>
#include <gatehouse/path_walk.hpp>
#include <gatehouse/privilege_drop.hpp>
#include <gatehouse/strings.hpp>

#include <unistd.h>

using namespace gatehouse;

struct BackupCodes {
    static constexpr About about{.summary = "checks a one-time backup code", .role = Role::credential};

    struct Settings {
        Path dir{"dir", "", "Look here for a file with the user's name, and not for `~/.backup-codes`."};
        Number wait{"wait", {.least = 0, .most = 60, .usual = 5}, "Wait this many seconds for another login."};
    };

    static void describe(const Settings& /*settings*/, Description& it) { it.always().returns(success_or_failure); }

    static Result<> spend(const std::string& path, uid_t owner, std::string_view code, Duration wait) {
        const Place place = TRY(walk_to_place(path));
        auto file = TRY(open_regular_in(place.parent, place.name, O_RDWR));
        if (!file) return fail(Status::authinfo_unavail);
        if (file->status.st_uid != owner || (file->status.st_mode & 077) != 0)
            return fail_at({path}, "this file must be the user's own, and closed to everyone else");

        const LockedFile locked = TRY(LockedFile::lock(std::move(file->fd), LockKind::flock, wait));
        const std::string codes = TRY(read_all(locked.fd(), 65536));
        for (const std::string_view line : split_words(codes, "\r\n")) {
            if (line.starts_with('#') || !equal_in_constant_time(code, line)) continue;
            // One byte strikes it out, so that no crash can leave half a file.
            if (pwrite(locked.fd().get(), "#", 1, line.data() - codes.data()) != 1 || fsync(locked.fd().get()) != 0)
                return fail_errno("cannot strike out a code in ", path);
            return {};
        }
        return fail(Status::auth_err, "wrong backup code");
    }

    static Outcome authenticate(const Settings& settings, ModuleCall& call) {
        // Asked first, so that the prompt does not show which users exist.
        const Secret code = TRY(call.ask_secret("Backup code: "));
        const Account user = TRY(call.account());
        const std::string path =
            settings.dir.get() ? join_path(*settings.dir, user.name) : join_path(user.home, ".backup-codes");
        TRY(as_user(user, [&] { return spend(path, user.uid, code.view(), std::chrono::seconds(*settings.wait)); }));
        return Status::success;
    }

    static Outcome setcred(ModuleCall& /*call*/) { return Status::success; }
};

GATEHOUSE_DECLARE(pam_backup_codes, BackupCodes, authenticate, setcred)
