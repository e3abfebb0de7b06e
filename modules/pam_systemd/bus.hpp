// Method calls on the system bus, through a libsystemd that is loaded only now. No wait outlasts the patience given.
#pragma once

#include "build_config.hpp"

#if GATEHOUSE_SYSTEMD

#include "os/deadline.hpp"

#include <gatehouse/result.hpp>

#include <systemd/sd-bus.h>

#include <memory>

namespace gatehouse::pam_systemd {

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
    static Result<Bus> connect(Patience patience);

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
    [[nodiscard]] Patience patience() const { return patience_; }

private:
    Bus(const BusFunctions& functions, sd_bus* bus, Patience patience)
        : functions_(functions), bus_(bus, functions.close_unref), patience_(patience) {}
    Result<> start();
    Result<Reply> outcome_of(const char* method, int code, sd_bus_error& error, sd_bus_message* message);

    BusFunctions functions_;
    std::unique_ptr<sd_bus, decltype(BusFunctions::close_unref)> bus_;
    Patience patience_;
    std::string refusal_;
};

} // namespace gatehouse::pam_systemd

#endif
