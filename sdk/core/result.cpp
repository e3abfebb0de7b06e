#include <gatehouse/result.hpp>

#include <array>
#include <cstring>

namespace gatehouse {

std::string Location::to_string() const {
    if (line == 0) return file;
    return column == 0 ? concat(file, ':', line) : concat(file, ':', line, ':', column);
}

std::string Error::to_string() const {
    return where.file.empty() ? message : concat(where.to_string(), ": ", message);
}

Failure fail(std::string message) {
    return Failure(Error{.message = std::move(message)});
}

Failure fail(Status status, std::string message) {
    return Failure(Error{.message = std::move(message), .status = status});
}

Failure fail_at(Location where, std::string message) {
    return Failure(Error{.message = std::move(message), .where = std::move(where)});
}

Failure fail_code(int code, std::string_view action) {
    std::array<char, 128> buffer{};
    return Failure(
        Error{.message = concat(action, ": ", strerror_r(code, buffer.data(), buffer.size())), .code = code});
}

} // namespace gatehouse
