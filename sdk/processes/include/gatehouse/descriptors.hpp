// Keeping the host's descriptors from a helper.
#pragma once

namespace gatehouse {

/// Closes `first` and all above it. It is safe between fork and exec.
void close_descriptors_from(int first);

} // namespace gatehouse
