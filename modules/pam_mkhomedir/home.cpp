#include "home.hpp"

#include <gatehouse/copy_tree.hpp>
#include <gatehouse/path_walk.hpp>
#include <gatehouse/random.hpp>
#include <gatehouse/remove_tree.hpp>
#include <gatehouse/scope_exit.hpp>
#include <gatehouse/strings.hpp>

#include <cstdio>

namespace gatehouse::pam_mkhomedir {
namespace {

constexpr Ownership parent_ownership{.uid = 0, .gid = 0, .mode = 0755};

// Walks to the home's parent, making what is missing of it.
Result<Place> prepare_place(std::string_view home) {
    auto place = walk_to_place(home);
    if (place || place.error().code != ENOENT) return place;
    const auto names = split_words(home, "/");
    Directory parent = TRY(walk_to_directory("/"));
    for (const std::string_view name : std::span(names).first(names.size() - 1)) {
        auto next = walk_from(parent, name);
        if (!next && next.error().code == ENOENT)
            next = enter_or_make_directory(parent, std::string(name), parent_ownership);
        parent = TRY(std::move(next));
    }
    return Place{std::move(parent), std::string(names.back())};
}

Result<std::string> draft_name() {
    return concat(".new-home-", TRY(random_value<std::uint64_t>()));
}

Result<> copy_skeleton(const Directory& draft, const Account& account, const HomeDesign& design) {
    if (design.skeleton.empty()) return {};
    const Directory skeleton = TRY(walk_to_directory(design.skeleton));
    const CopyOwner owner{.uid = account.uid, .gid = account.gid, .umask = design.umask | S_ISUID | S_ISGID | S_ISVTX};
    return copy_contents(skeleton.fd, draft.fd, owner);
}

Result<> fill(const Logger& logger, Directory& draft, const Account& account, const HomeDesign& design) {
    auto copied = with_context(copy_skeleton(draft, account, design), concat("cannot copy ", design.skeleton));
    if (!copied) {
        // The next login may have more luck, and a home that exists is never filled.
        if (is_exhaustion(copied.error().code)) return copied;
        logger.log(Level::error, quote(account.home), " is left empty: ", copied.error().message);
        TRY(remove_contents(draft.fd));
    }
    return hand_over(draft, {account.uid, account.gid, design.mode});
}

Result<> publish(const Place& place, const std::string& draft) {
    const int parent = place.parent.fd.get();
    if (renameat2(parent, draft.c_str(), parent, place.name.c_str(), RENAME_NOREPLACE) == 0) return {};
    // NFS lacks the flag. Without it, a directory can replace nothing but an empty directory.
    if (errno == EINVAL && renameat(parent, draft.c_str(), parent, place.name.c_str()) == 0) return {};
    return fail_errno("cannot make ", quote(place.path()));
}

} // namespace

bool has_home(const Account& account) {
    struct stat status{};
    return stat(account.home.c_str(), &status) == 0;
}

Result<> make_home(const Logger& logger, const Account& account, const HomeDesign& design) {
    const NoCancellation until_whole_or_gone;
    const Place place = TRY(prepare_place(account.home));
    const std::string name = TRY(draft_name());
    Directory draft = TRY(make_private_directory(place.parent, name));
    auto made = fill(logger, draft, account, design).and_then([&] { return publish(place, name); });
    if (made) return {};
    if (const auto removed = remove_tree(place.parent.fd, name); !removed)
        return fail(concat(made.error().message, "; and ", quote(draft.path), " is left: ", removed.error().message));
    return has_home(account) ? Result<>() : std::move(made);
}

} // namespace gatehouse::pam_mkhomedir
