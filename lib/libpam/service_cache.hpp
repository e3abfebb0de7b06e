// Services kept for the life of the process, and checked against the disk at every use.
// It holds no descriptor, no verdict and nothing that a user typed.
#pragma once

#include "service.hpp"

namespace gatehouse {

/// The service as it is on disk now. Its modules are added to `claims`.
Result<std::shared_ptr<const Service>> current_service(const std::string& name,
                                                       const std::optional<std::string>& confdir, ModuleClaims& claims);

} // namespace gatehouse
