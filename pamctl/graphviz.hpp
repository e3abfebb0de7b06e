// Has Graphviz draw.
#pragma once

#include <gatehouse/result.hpp>

namespace gatehouse::pamctl {

/// The picture that the `dot` on PATH makes of the text, in a format such as "svg".
Result<std::string> run_graphviz(std::string_view dot, std::string_view format);

} // namespace gatehouse::pamctl
