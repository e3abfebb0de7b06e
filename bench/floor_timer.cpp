// Times what no library could leave out of a repeated `su` by root, each done in the cheapest way there is:
//
//     floor_timer TRANSACTIONS PARTS FILE...
//
// PARTS has a letter for each: s, a stat of every FILE; a, two audit records; n, root's passwd and shadow entries.
// It prints the microseconds of one transaction.
#include <fcntl.h>
#include <linux/netlink.h>
#include <pwd.h>
#include <shadow.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <chrono>
#include <cstdio>
#include <cstdlib>
#include <map>
#include <string>
#include <vector>

namespace {

using PathsByDirectory = std::map<std::string, std::vector<std::string>>;

void require(bool condition, const char* what) {
    if (condition) return;
    std::perror(what);
    std::_Exit(1);
}

void stat_each(const PathsByDirectory& files) {
    constexpr std::size_t fewest_to_open_for = 7;
    for (const auto& [directory, paths] : files) {
        const bool opens = paths.size() >= fewest_to_open_for;
        const int from = opens ? open(directory.c_str(), O_PATH | O_CLOEXEC) : AT_FDCWD;
        struct stat status{};
        for (const std::string& path : paths)
            require(fstatat(from, &path[opens ? directory.size() : 0], &status, 0) == 0, path.c_str());
        if (opens) close(from);
    }
}

// Unlike the library, it shares a socket between them and does not ask whether they arrived.
void send_two_records() {
    struct {
        nlmsghdr header{.nlmsg_len = sizeof(nlmsghdr) + sizeof(text), .nlmsg_type = 1100, .nlmsg_flags = NLM_F_REQUEST};
        std::array<char, 48> text{"op=benchmark acct=\"root\" res=success"};
    } const record;
    const int kernel = socket(AF_NETLINK, SOCK_RAW | SOCK_CLOEXEC, NETLINK_AUDIT);
    if (kernel < 0) return; // Then the libraries send none either.
    for (int count = 0; count < 2; ++count) require(send(kernel, &record, sizeof record, 0) > 0, "an audit record");
    close(kernel);
}

void look_root_up() {
    static std::array<char, 1024> strings;
    passwd account{};
    passwd* has_account = nullptr;
    getpwnam_r("root", &account, strings.data(), strings.size(), &has_account);
    spwd shadow{};
    spwd* has_shadow = nullptr;
    getspnam_r("root", &shadow, strings.data(), strings.size(), &has_shadow);
    require(has_account != nullptr && has_shadow != nullptr, "root");
}

} // namespace

int main(int argc, char** argv) {
    require(argc > 3, "arguments");
    const long transactions = std::strtol(argv[1], nullptr, 10);
    const std::string parts = argv[2];
    PathsByDirectory files;
    for (const std::string& path : std::vector<std::string>(argv + 3, argv + argc))
        files[path.substr(0, path.rfind('/') + 1)].push_back(path);

    look_root_up();
    const auto start = std::chrono::steady_clock::now();
    for (long done = 0; done < transactions; ++done) {
        for (const char part : parts) {
            if (part == 's') stat_each(files);
            if (part == 'a') send_two_records();
            if (part == 'n') look_root_up();
        }
    }
    const std::chrono::duration<double, std::micro> taken = std::chrono::steady_clock::now() - start;
    std::printf("%.2f\n", taken.count() / static_cast<double>(transactions));
}
