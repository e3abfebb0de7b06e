#include "pam_systemd/bus.hpp"

#if GATEHOUSE_SYSTEMD

#include "base/scope_exit.hpp"
#include "os/shared_library.hpp"

namespace gatehouse::pam_systemd {
namespace {

Result<BusFunctions> load_bus_functions() {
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

Result<int> connection_step(int code) {
    if (code < 0 && code != -EINTR) return fail_code(-code, "cannot reach the system bus");
    return code;
}

} // namespace

Result<bool> Reply::has_read(int code) {
    if (code < 0) return fail_code(-code, "cannot read a reply from the system bus");
    return code > 0;
}

Result<Bus> Bus::connect(Patience patience) {
    const BusFunctions functions = TRY(load_bus_functions());
    sd_bus* created = nullptr;
    TRY(connection_step(functions.create(&created)));
    Bus bus(functions, created, patience);
    TRY(bus.start());
    return bus;
}

// sd_bus_open_system() would let the environment choose the address and the time limit.
Result<> Bus::start() {
    sd_bus* const bus = bus_.get();
    TRY(connection_step(functions_.set_address(bus, "unix:path=/run/dbus/system_bus_socket")));
    TRY(connection_step(functions_.set_bus_client(bus, 1)));
    TRY(connection_step(functions_.set_method_call_timeout(bus, static_cast<std::uint64_t>(patience_.count()))));
    TRY(connection_step(functions_.start(bus)));
    const Deadline deadline(patience_);
    while (TRY(connection_step(functions_.is_ready(bus))) == 0) {
        const auto left = static_cast<std::uint64_t>(deadline.left().count());
        if (left == 0) TRY(connection_step(-ETIMEDOUT));
        if (TRY(connection_step(functions_.process(bus, nullptr))) == 0)
            TRY(connection_step(functions_.wait(bus, left)));
    }
    return {};
}

Result<Reply> Bus::outcome_of(const char* method, int code, sd_bus_error& error, sd_bus_message* message) {
    const ScopeExit free_error([&] { functions_.error_free(&error); });
    Reply reply(functions_, message);
    refusal_ = error.name != nullptr ? error.name : "";
    if (code >= 0) return reply;
    if (error.message == nullptr) return fail_code(-code, concat(method, " failed"));
    return Failure({.message = concat(method, " failed: ", error.message), .code = -code});
}

Result<std::string> Bus::text_property(const BusObject& object, const char* name) {
    const BusObject properties{object.service, object.path, "org.freedesktop.DBus.Properties"};
    Reply reply = TRY(call(properties, "Get", "ss", object.interface, name));
    const char* value = "";
    TRY(reply.read("v", "s", &value));
    return value;
}

} // namespace gatehouse::pam_systemd

#endif
