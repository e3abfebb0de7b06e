// Heavy libraries, loaded only on a host that needs them. They stay mapped, so their functions stay valid.
#pragma once

#include <gatehouse/result.hpp>

namespace gatehouse {

class SharedLibrary {
public:
    /// By soname, such as "libselinux.so.1", or by path.
    static Result<SharedLibrary> load(const char* name);

    /// Null if there is no such symbol.
    [[nodiscard]] void* find(const char* symbol) const;

    /// Sets `function` to the symbol of that name.
    template <typename Function>
    Result<> bind(Function*& function, const char* symbol) const {
        function = reinterpret_cast<Function*>(find(symbol));
        if (function == nullptr) return fail(concat("a library lacks the function ", symbol));
        return {};
    }

private:
    explicit SharedLibrary(void* handle) : handle_(handle) {}
    void* handle_;
};

} // namespace gatehouse
