#include "pamctl/analysis_command.hpp"

namespace gatehouse::pamctl {

void AnalysisCommand::declare_common_options(Syntax& syntax) {
    syntax.option("--root", "DIR", subject_options_.root, "Read the system under DIR, not this machine");
    syntax.option("--confdir", "DIR", subject_options_.confdir,
                  "Read bare policy files (or one pam.conf), and assume their modules are installed");
    syntax.option("--catalogue", "FILE", subject_options_.catalogues, "Add descriptions of modules from FILE");
    syntax.option("--module-dir", "DIR", subject_options_.module_directories, "Look for modules in DIR first");
    syntax.flag("--upstream-replay", subject_options_.upstream_replay,
                "In setcred and close_session, count a jumping rule's result as upstream Linux-PAM does");
    syntax.flag("--json", wants_json_, "Write JSON");
}

} // namespace gatehouse::pamctl
