// The engine: finding and parsing a policy, and the one evaluator of its stacks.
#pragma once

#include "../evaluator.hpp"
#include "../module_path.hpp"
#include "../policy.hpp"
#include "../remark.hpp"
