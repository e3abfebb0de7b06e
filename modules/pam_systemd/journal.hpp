// What happened on the side of an operation without deciding its result. The module logs it; pamctl prints it.
#pragma once

#include <gatehouse/result.hpp>

#include <vector>

namespace gatehouse::pam_systemd {

struct Journal {
    std::vector<std::string> repairs;
    std::vector<Error> problems;

    void tolerate(Result<> result) {
        if (!result) problems.push_back(std::move(result.error()));
    }
};

} // namespace gatehouse::pam_systemd
