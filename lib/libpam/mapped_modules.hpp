// The modules that are in this process's memory. One that no handle is using starts the next transaction as if it had
// just been loaded, since modules keep options and verdicts in global variables.
#pragma once

#include "file_stamp.hpp"

#include <gatehouse/status.hpp>

#include <security/pam_modules.h>

#include <array>
#include <memory>
#include <span>
#include <vector>

namespace gatehouse {

using EntryPoint = int (*)(pam_handle_t*, int, int, const char**);
using EntryPoints = std::array<EntryPoint, operation_count>;

struct MappedModule;
using SharedMapping = std::shared_ptr<MappedModule>;

/// A handle's hold on its modules. While it lasts they stay loaded, and keep their state.
class ModuleClaims {
public:
    ModuleClaims() = default;
    ModuleClaims(ModuleClaims&& other) noexcept { claimed_.swap(other.claimed_); }
    ModuleClaims& operator=(ModuleClaims&&) = delete;
    ~ModuleClaims();

    /// Claims them all; or none, if one has to be loaded anew.
    bool claim_if_fresh(std::span<const SharedMapping> modules);
    /// Claims it as it is.
    void claim(const SharedMapping& module);

private:
    std::vector<SharedMapping> claimed_;
};

struct Mapping {
    enum class State : std::uint8_t {
        ready,
        overwritten, ///< Its file was written to while it was mapped, so it must not be run.
        replaced     ///< The path led to another file by the time that it was loaded.
    };

    State state = State::ready;
    EntryPoints entry_points{};
    SharedMapping watched; ///< Null for a module that is never unloaded, and needs no claim.
};

/// The file that has this stamp, loaded or renewed if need be, and claimed. An error is the dynamic loader's.
Result<Mapping> map_module(const std::string& path, const FileStamp& stamp, ModuleClaims& claims);

/// Comes before each call of a module.
void note_call(const MappedModule& module);

} // namespace gatehouse
