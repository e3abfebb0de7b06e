// Method calls on the system bus, through a libsystemd that is loaded on first use. Every wait has a time limit.
#pragma once

#include "build_config.hpp"

#if GATEHOUSE_SYSTEMD

#include <gatehouse/deadline.hpp>
#include <gatehouse/scope_exit.hpp>
#include <gatehouse/shared_library.hpp>

#include <gatehouse/result.hpp>

#include <systemd/sd-bus.h>

#include <memory>

namespace gatehouse::sessions {

struct BusFunctions {
    decltype(&sd_bus_new) create;
    decltype(&sd_bus_set_address) set_address;
    decltype(&sd_bus_set_bus_client) set_bus_client;
    decltype(&sd_bus_set_method_call_timeout) set_method_call_timeout;
    decltype(&sd_bus_start) start;
    decltype(&sd_bus_is_ready) is_ready;
    decltype(&sd_bus_process) process;
    decltype(&sd_bus_wait) wait;
    decltype(&sd_bus_close_unref) close_unref;
    decltype(&sd_bus_call_method) call_method;
    decltype(&sd_bus_error_free) error_free;
    decltype(&sd_bus_message_read) message_read;
    decltype(&sd_bus_message_enter_container) message_enter_container;
    decltype(&sd_bus_message_unref) message_unref;
};

struct BusObject {
    const char* service;
    const char* path;
    const char* interface;
};

/// Strings and descriptors read from it last as long as it does.
class Reply {
public:
    Reply(const BusFunctions& functions, sd_bus_message* message)
        : functions_(functions), message_(message, functions.message_unref) {}

    /// False at the end of an array. A null target skips its field.
    template <typename... Targets>
    Result<bool> read(const char* signature, Targets... targets) {
        return has_read(functions_.message_read(message_.get(), signature, targets...));
    }
    Result<bool> enter_array(const char* element) {
        return has_read(functions_.message_enter_container(message_.get(), SD_BUS_TYPE_ARRAY, element));
    }

private:
    static Result<bool> has_read(int code);

    BusFunctions functions_;
    std::unique_ptr<sd_bus_message, decltype(BusFunctions::message_unref)> message_;
};

class Bus {
public:
    static Result<Bus> connect(Duration time_limit);

    /// The arguments are as for sd_bus_message_append(3).
    template <typename... Values>
    Result<Reply> call(const BusObject& object, const char* method, const char* signature, Values... values) {
        sd_bus_error error{};
        sd_bus_message* message = nullptr;
        const int code = functions_.call_method(bus_.get(), object.service, object.path, object.interface, method,
                                                &error, &message, signature, values...);
        return outcome_of(method, code, error, message);
    }

    Result<std::string> text_property(const BusObject& object, const char* name);

    /// Whether the last call failed with the D-Bus error of this name.
    [[nodiscard]] bool was_refused_with(std::string_view name) const { return refusal_ == name; }
    [[nodiscard]] Duration time_limit() const { return time_limit_; }

private:
    Bus(const BusFunctions& functions, sd_bus* bus, Duration time_limit)
        : functions_(functions), bus_(bus, functions.close_unref), time_limit_(time_limit) {}
    Result<> start();
    Result<Reply> outcome_of(const char* method, int code, sd_bus_error& error, sd_bus_message* message);

    BusFunctions functions_;
    std::unique_ptr<sd_bus, decltype(BusFunctions::close_unref)> bus_;
    Duration time_limit_;
    std::string refusal_;
};

inline Result<BusFunctions> load_bus_functions() {
    const SharedLibrary library = TRY(SharedLibrary::load("libsystemd.so.0"));
    BusFunctions functions{};
    TRY(library.bind(functions.create, "sd_bus_new"));
    TRY(library.bind(functions.set_address, "sd_bus_set_address"));
    TRY(library.bind(functions.set_bus_client, "sd_bus_set_bus_client"));
    TRY(library.bind(functions.set_method_call_timeout, "sd_bus_set_method_call_timeout"));
    TRY(library.bind(functions.start, "sd_bus_start"));
    TRY(library.bind(functions.is_ready, "sd_bus_is_ready"));
    TRY(library.bind(functions.process, "sd_bus_process"));
    TRY(library.bind(functions.wait, "sd_bus_wait"));
    TRY(library.bind(functions.close_unref, "sd_bus_close_unref"));
    TRY(library.bind(functions.call_method, "sd_bus_call_method"));
    TRY(library.bind(functions.error_free, "sd_bus_error_free"));
    TRY(library.bind(functions.message_read, "sd_bus_message_read"));
    TRY(library.bind(functions.message_enter_container, "sd_bus_message_enter_container"));
    TRY(library.bind(functions.message_unref, "sd_bus_message_unref"));
    return functions;
}

inline Result<int> connection_step(int code) {
    if (code < 0 && code != -EINTR) return fail_code(-code, "cannot reach the system bus");
    return code;
}

inline Result<bool> Reply::has_read(int code) {
    if (code < 0) return fail_code(-code, "cannot read a reply from the system bus");
    return code > 0;
}

inline Result<Bus> Bus::connect(Duration time_limit) {
    const BusFunctions functions = TRY(load_bus_functions());
    sd_bus* created = nullptr;
    TRY(connection_step(functions.create(&created)));
    Bus bus(functions, created, time_limit);
    TRY(bus.start());
    return bus;
}

// sd_bus_open_system() would let the environment choose the address and the time limit.
inline Result<> Bus::start() {
    sd_bus* const bus = bus_.get();
    TRY(connection_step(functions_.set_address(bus, "unix:path=/run/dbus/system_bus_socket")));
    TRY(connection_step(functions_.set_bus_client(bus, 1)));
    TRY(connection_step(functions_.set_method_call_timeout(bus, static_cast<std::uint64_t>(time_limit_.count()))));
    TRY(connection_step(functions_.start(bus)));
    const Deadline deadline(time_limit_);
    while (TRY(connection_step(functions_.is_ready(bus))) == 0) {
        const auto left = static_cast<std::uint64_t>(deadline.left().count());
        if (left == 0) TRY(connection_step(-ETIMEDOUT));
        if (TRY(connection_step(functions_.process(bus, nullptr))) == 0)
            TRY(connection_step(functions_.wait(bus, left)));
    }
    return {};
}

inline Result<Reply> Bus::outcome_of(const char* method, int code, sd_bus_error& error, sd_bus_message* message) {
    const ScopeExit free_error([&] { functions_.error_free(&error); });
    Reply reply(functions_, message);
    refusal_ = error.name != nullptr ? error.name : "";
    if (code >= 0) return reply;
    if (error.message == nullptr) return fail_code(-code, concat(method, " failed"));
    return Failure({.message = concat(method, " failed: ", error.message), .code = -code});
}

inline Result<std::string> Bus::text_property(const BusObject& object, const char* name) {
    const BusObject properties{object.service, object.path, "org.freedesktop.DBus.Properties"};
    Reply reply = TRY(call(properties, "Get", "ss", object.interface, name));
    const char* value = "";
    std::ignore = TRY(reply.read("v", "s", &value));
    return value;
}

} // namespace gatehouse::sessions

#endif
