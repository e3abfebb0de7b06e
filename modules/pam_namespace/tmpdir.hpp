// Instances that last for one session. Each carries a mark that only root can set, so that a later login can tell one
// that a killed login left from a directory that merely has such a name.
#pragma once

#include <gatehouse/call.hpp>

#include "pam_namespace/claim.hpp"

namespace gatehouse::pam_namespace {

/// What closing the session needs in order to remove one. The path will not do: the instance may cover it.
class TmpdirLease {
public:
    /// Takes over the claim's sign.
    TmpdirLease(const Directory& parent, Claim& claim);
    TmpdirLease(TmpdirLease&&) = default;
    TmpdirLease& operator=(TmpdirLease&&) = delete;
    ~TmpdirLease();

    Result<> remove() const;

private:
    /// The application may have closed the descriptor, and reused its number.
    [[nodiscard]] bool still_holds_parent() const;

    Fd parent_;
    struct stat parent_status_;
    struct stat status_;
    std::string path_;
};

/// Makes a directory named `stem` and six random characters.
Result<Claim> claim_tmpdir(const Call& call, const Directory& parent, const std::string& stem);

/// Removes those whose login has gone and that no process has mounted. It logs what it cannot remove.
void sweep_tmpdirs(const Call& call, const Directory& parent, const std::string& stem);

} // namespace gatehouse::pam_namespace
