// The declarations of Gatehouse's own modules. They also stand for Linux-PAM's modules of the same names.
#pragma once

#include <gatehouse/declaration.hpp>

namespace gatehouse {

/// Sorted by name.
std::span<const Declaration> own_modules();

} // namespace gatehouse
