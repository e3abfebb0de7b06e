// The small files that record a switch. Each is, at any moment and after any crash, whole or absent.
#pragma once

#include <gatehouse/result.hpp>

namespace gatehouse::switchover {

Result<> write_state(const std::string& path, std::string_view text);
/// Also removes what an interrupted write left. The file need not exist.
Result<> remove_state(const std::string& path);

} // namespace gatehouse::switchover
