#include "handle.hpp"

#include "log.hpp"
#include "service_cache.hpp"

#include <gatehouse/strings.hpp>

namespace gatehouse {

bool choose_service(pam_handle& handle, std::string_view name) {
    const std::string service_name = to_lower(name);
    if (handle.chosen && handle.chosen->has_called_modules()) handle.retired.push_back(handle.chosen);
    handle.chosen.reset();
    handle.items.set_text(PAM_SERVICE, service_name.c_str());

    ModuleClaims claims;
    auto service = current_service(service_name, handle.confdir, claims);
    if (!service) {
        log_as_library(LOG_ERR, service.error().to_string());
        return false;
    }
    for (const std::string& complaint : (*service)->complaints()) log_as_library(LOG_ERR, complaint);
    handle.chosen = std::make_shared<ChosenService>(std::move(*service), std::move(claims));
    return true;
}

} // namespace gatehouse
