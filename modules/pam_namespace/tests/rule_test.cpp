#include "config.hpp"
#include "plan.hpp"

#include <gatehouse/selinux.hpp>

#include <gmock/gmock.h>

namespace gatehouse::pam_namespace {
namespace {

using testing::ElementsAre;

Rules parsed(std::string_view text) {
    Rules rules;
    parse_rules(decode_text("namespace.conf", text).value(), rules);
    return rules;
}

TEST(NamespaceRule, HoldsEveryFlag) {
    const Rules rules = parsed("\n/a /b/ level:create=0x1c0,u,g:iscript=s:noinit:shared:keep=x,y*:keep=z ~p,,q # c");
    ASSERT_EQ(rules.rules.size(), 1U);
    EXPECT_TRUE(rules.diagnostics.empty());
    const Rule& rule = rules.rules[0];
    EXPECT_EQ(rule.where.line, 2U);
    EXPECT_EQ(rule.create->mode, 0700U);
    EXPECT_EQ(rule.create->owner + rule.create->group, "ug");
    EXPECT_EQ(rule.init_script, "/etc/security/namespace.d/s");
    EXPECT_TRUE(rule.no_init && rule.is_shared && rule.is_only_for_users);
    EXPECT_THAT(rule.passthrough, ElementsAre("x", "y*", "z"));
    EXPECT_THAT(rule.users, ElementsAre("p", "q"));
}

TEST(NamespaceRule, EachFaultHasItsNameAndColumn) {
    struct Case {
        const char* line;
        const char* name;
        unsigned column;
        bool is_error;
    };
    for (const Case& fault : {
             Case{"/a /b", "namespace-missing-field", 4, true},
             Case{"a /b user", "namespace-bad-path", 1, true},
             Case{"/a $USER/b user", "namespace-bad-path", 4, true},
             Case{"/a /b \"\"", "namespace-unknown-method", 7, true},
             Case{"/a /b :", "namespace-unknown-method", 7, true},
             Case{"/a /b user:create=0700,a,b,c", "namespace-bad-flag", 7, true},
             Case{"/a /b user:keep=a/b", "namespace-bad-flag", 7, true},
             Case{"/a /b user:keep=..", "namespace-bad-flag", 7, true},
             Case{"/a /b user:noinit\u00a0root", "namespace-bad-flag", 7, true},
             Case{"/a /b user \u201croot\u201d", "namespace-bad-users", 12, true},
             Case{"/a /b user \"root", "namespace-open-quote", 12, false},
             Case{"/a /b user a, b", "namespace-extra-field", 15, false},
             Case{"/a /b user:what", "namespace-unknown-flag", 7, false},
             Case{"/a /b user:created", "namespace-unknown-flag", 7, false},
             Case{"/a /b user:iscript=", "namespace-idle-flag", 7, false},
             Case{"/a /b user:shared", "namespace-idle-flag", 7, false},
             Case{"/a /b user:mntopts=nodev", "namespace-idle-flag", 7, false},
             Case{"/a /b user:create=755", "namespace-decimal-mode", 7, false},
         }) {
        SCOPED_TRACE(fault.line);
        const Rules rules = parsed(fault.line);
        ASSERT_EQ(rules.diagnostics.size(), 1U);
        EXPECT_EQ(rules.diagnostics[0].name, fault.name);
        EXPECT_EQ(rules.diagnostics[0].where.column, fault.column);
        EXPECT_EQ(rules.diagnostics[0].severity == Severity::error, fault.is_error);
        EXPECT_EQ(rules.rules.empty(), fault.is_error);
    }
}

TEST(NamespaceRule, WhatAVariableBringsInIsNotExpanded) {
    EXPECT_EQ(expand_variables("$HOME/$USER$$X", "$HOME", "/$USER"), "/$USER/$HOME$$X");
}

TEST(NamespaceNaming, DigestsAreLinuxPams) {
    EXPECT_EQ(stored_name("system_u:object_r:tmp_t:s2:c1-s3:c0.c5_alice", true), "3d918607770239ccc051c41d17e23ef0");
    EXPECT_EQ(stored_name(std::string(1000, 'a'), false), std::string(47, 'a') + "_cabe45dcc9ae5b66ba86600cca6b8ba8");
}

TEST(NamespaceNaming, ARangeMayHoldColonsOrBeAbsent) {
    EXPECT_EQ(context_with_range("u:r:t:s0", range_of_context("a:b:c:s2:c1-s3:c0.c5")), "u:r:t:s2:c1-s3:c0.c5");
    EXPECT_EQ(context_with_range("u:r:t", range_of_context("a:b:c")), "u:r:t");
}

} // namespace
} // namespace gatehouse::pam_namespace
