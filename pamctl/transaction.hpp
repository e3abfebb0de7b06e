// A real PAM transaction on the terminal, for `pamctl run`.
#pragma once

#include <gatehouse/result.hpp>

#include <security/_pam_types.h>
#include <sys/types.h>

#include <vector>

namespace gatehouse::pamctl {

class Transaction {
public:
    Transaction() = default;
    Transaction(const Transaction&) = delete;
    Transaction& operator=(const Transaction&) = delete;
    ~Transaction();

    /// An empty user is asked for; an empty `confdir` means the system's policy. False if the library refuses.
    bool start(const std::string& service, const std::string& user, const std::string& confdir);
    /// From now on, prints each rule as it runs.
    void trace();
    Result<> set_item(int item, const std::string& value);
    Result<> put_variable(const std::string& entry);

    /// Prints the result, and returns whether it was success.
    bool perform(Operation operation, int flags);
    /// Runs a command as the transaction's user, with its variables, and returns whether it exited with 0.
    Result<bool> run_as_user(const std::vector<std::string>& command);

private:
    pam_handle_t* handle_ = nullptr;
    int last_result_ = PAM_SUCCESS;
    std::vector<gid_t> inherited_groups_;
};

} // namespace gatehouse::pamctl
