// Runs the built module through the real library. A policy in a private directory needs no root.
#include <gtest/gtest.h>
#include <security/pam_appl.h>

#include <cstdlib>
#include <cstring>
#include <filesystem>
#include <fstream>
#include <span>

namespace {

class Reason : public testing::Test {
protected:
    void SetUp() override { ASSERT_NE(mkdtemp(directory_.data()), nullptr); }
    void TearDown() override {
        pam_end(handle_, PAM_SUCCESS);
        std::filesystem::remove_all(directory_);
    }

    int log_in(const std::string& arguments, const char* answer) {
        answer_ = answer;
        const auto module = std::filesystem::read_symlink("/proc/self/exe").replace_filename("pam_reason.so");
        std::ofstream(directory_ + "/test") << "account required " << module.string() << ' ' << arguments << '\n';
        const pam_conv conversation{converse, this};
        const int started = pam_start_confdir("test", "alice", &conversation, directory_.c_str(), &handle_);
        return started == PAM_SUCCESS ? pam_acct_mgmt(handle_, 0) : started;
    }
    const char* variable(const char* name) { return pam_getenv(handle_, name); }
    [[nodiscard]] const std::string& shown() const { return shown_; }

private:
    static int converse(int count, const pam_message** messages, pam_response** responses, void* data) {
        auto& test = *static_cast<Reason*>(data);
        const auto size = static_cast<std::size_t>(count);
        pam_response* response = *responses = static_cast<pam_response*>(std::calloc(size, sizeof(pam_response)));
        if (response == nullptr) return PAM_BUF_ERR;
        for (const pam_message* message : std::span(messages, size)) {
            test.shown_ += message->msg;
            if (message->msg_style == PAM_PROMPT_ECHO_ON) response->resp = strdup(test.answer_);
            ++response;
        }
        return PAM_SUCCESS;
    }

    std::string directory_ = testing::TempDir() + "pam_reason.XXXXXX";
    pam_handle_t* handle_ = nullptr;
    const char* answer_ = "";
    std::string shown_;
};

TEST_F(Reason, ReachesTheSession) {
    EXPECT_EQ(log_in("prefix=TICKET-", "TICKET-7"), PAM_SUCCESS);
    EXPECT_STREQ(variable("LOGIN_REASON"), "TICKET-7");
}

TEST_F(Reason, MustHaveThePrefix) {
    EXPECT_EQ(log_in("prefix=TICKET-", "curiosity"), PAM_PERM_DENIED);
    EXPECT_EQ(shown(), "Reason: Give a reason, such as TICKET-123.");
    EXPECT_EQ(variable("LOGIN_REASON"), nullptr);
}

TEST_F(Reason, MustNotBeEmpty) {
    EXPECT_EQ(log_in("", ""), PAM_PERM_DENIED);
}

} // namespace
