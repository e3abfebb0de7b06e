// Defends against pieces of a password or hash staying where no Secret reaches.
#pragma once

namespace gatehouse {

/// memcpy and strlen leave what they handled in vector registers, which a signal or a lazily bound call later saves on
/// the stack. This clears those registers, and the stack beneath the caller.
void wipe_scratch_memory() noexcept;

} // namespace gatehouse
