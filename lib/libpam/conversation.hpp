// One message to the application. Defends against conversations that return nothing, or fail after allocating.
#pragma once

#include "handle.hpp"

#include <gatehouse/print.hpp>

namespace gatehouse {

struct Reply {
    int code = PAM_CONV_ERR;
    MallocText text; ///< Null after a failure; it may be null after a success too.
};

Reply converse(pam_handle& handle, int style, const char* message);

} // namespace gatehouse
