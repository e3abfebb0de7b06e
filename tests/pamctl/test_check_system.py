"""What `pamctl check` finds in the system around a policy: modules, libraries, permissions and modules' own files."""

import os
import subprocess

import pytest

from support.implementations import SYSTEM_LIBRARIES

SECURITY = f"{SYSTEM_LIBRARIES}/security"
OPEN_SESSION = "int pam_sm_open_session(void) { return %s; }\n"
SESSION = OPEN_SESSION + "int pam_sm_close_session(void) { return 0; }\n"
USES_HELPER = "int helper(void);\n" + SESSION % "helper()"
USES_LIBPAM = "int pam_get_user(void);\n" + SESSION % "pam_get_user()"


@pytest.fixture(scope="module")
def objects(tmp_path_factory):
    """The bytes of small shared objects, by name."""
    folder = tmp_path_factory.mktemp("objects")
    made = {}

    def build(name, source, *options, version=None):
        if version:
            (folder / "versions").write_text(f"{version} {{ global: *; }};")
            options += (f"-Wl,--version-script={folder}/versions",)
        subprocess.run(["cc", "-shared", "-fPIC", "-xc", "-", "-xnone", "-o", folder / name, *options], input=source,
                       text=True, check=True)
        made[name] = (folder / name).read_bytes()

    helper, soname = "int helper(void) { return 0; }", "-Wl,-soname,libhelper.so.1"
    build("helper-1", helper, soname, version="HELPER_1")
    build("helper-2", helper, soname, version="HELPER_2")
    build("linked", USES_HELPER, folder / "helper-2")
    build("with-run-path", USES_HELPER, folder / "helper-2", "-Wl,-rpath,$ORIGIN/private", "-Wl,--hash-style=sysv")
    build("unresolved", USES_HELPER)
    build("unlinked", USES_LIBPAM)
    build("never-closes", OPEN_SESSION % 0)
    return made


@pytest.fixture
def system(image):
    for name in ["unix", "permit", "deny", "rootok"]:
        image.put(f"{SECURITY}/pam_{name}.so", (SYSTEM_LIBRARIES / f"security/pam_{name}.so").read_bytes())
    return image


@pytest.mark.parametrize("rules, expected", [
    ("required unix", []),
    ("required gone ; required unix", ["error[missing-module] svc:1"]),
    ("-auth required gone ; required unix", ["error[missing-module] svc:1"]),
    ("optional gone ; required unix", ["warning[missing-module] svc:1"]),
    ("-auth optional gone ; required unix", []),
    ("[success=ok module_unknown=ignore default=bad] gone ; required unix", []),
    ("sufficient unix ; sufficient sss ; required deny", ["warning[missing-module] svc:2"]),
    ("sufficient rootok ; required sss", ["error[missing-module] svc:2"]),
    ("sufficient ldap ; sufficient sss ; required deny",
     ["error[missing-module] svc:1", "error[missing-module] svc:2"]),
    ("required gone ; optional lost ; required unix", ["error[missing-module] svc:1", "warning[missing-module] svc:2"]),
    ("[success=ok module_unknown=ignore default=bad] sss ; required permit",
     ["error[missing-module] svc:1", "error[auth-bypass] svc:2"]),
    ("session required rootok", ["error[missing-entry-point] svc:1"]),
])
def test_a_module_that_the_stack_can_or_cannot_do_without(system, rules, expected):
    system.write(rules)
    assert system.findings() == expected


@pytest.mark.parametrize("module, help", [("tally2", "use its successor, pam_faillock.so"),
                                          ("unxi", "did you mean pam_unix.so?")])
def test_what_to_use_in_place_of_a_missing_module(system, module, help):
    system.write(f"required {module} ; required unix")
    (finding,) = system.check()
    assert help in finding["help"]


@pytest.mark.parametrize("module, control, files, expected", [
    ("linked", "required", {"/usr/lib/libhelper.so.1": "helper-2"}, []),
    ("linked", "required", {}, ["error[missing-library] svc:2"]),
    ("linked", "optional", {}, ["warning[missing-library] svc:2"]),
    ("linked", "required", {"/opt/lib/libhelper.so.1": "helper-2"}, []),
    ("linked", "required", {"/opt/elsewhere/libhelper.so.1": "helper-2"}, ["error[missing-library] svc:2"]),
    ("linked", "required", {"/usr/lib/libhelper.so.1": "helper-1"}, ["error[missing-symbol] svc:2"]),
    ("with-run-path", "required", {f"{SECURITY}/private/libhelper.so.1": "helper-2"}, []),
    ("unresolved", "required", {}, ["error[missing-symbol] svc:2"]),
    ("unlinked", "required", {}, ["warning[unlinked-module] svc:2"]),
    ("never-closes", "required", {}, ["error[missing-entry-point] svc:2"]),
    ("never-closes", "optional", {}, ["error[missing-entry-point] svc:2"]),
    ("never-closes", "[default=ignore]", {}, ["warning[missing-entry-point] svc:2"]),
])
def test_what_a_modules_file_needs_and_offers(system, objects, module, control, files, expected):
    system.put("/etc/ld.so.conf", "include ld.so.conf.d/*.conf\n")
    system.put("/etc/ld.so.conf.d/opt.conf", "/opt/lib # a comment\n")
    system.put("/etc/ld.so.conf.d/opt.conf.old", "/opt/elsewhere\n")
    for path, name in {f"{SECURITY}/pam_acme.so": module, **files}.items():
        system.put(path, objects[name])
    system.write(f"session required unix ; session {control} acme")
    assert system.findings() == expected


def test_a_loader_configuration_that_includes_itself_is_read_once(system, objects):
    system.put("/etc/ld.so.conf", "include ld.so.conf\n" * 5000)
    system.put(f"{SECURITY}/pam_acme.so", objects["unresolved"])
    system.write("session required unix ; session required acme")
    assert system.findings() == ["error[missing-symbol] svc:2"]


@pytest.mark.parametrize("damage, cause", [
    (lambda data: b"", "it is empty"),
    (lambda data: b"#!/bin/sh\n", "not an ELF file"),
    (lambda data: data[:len(data) // 2], "cut short or damaged"),
    (lambda data: data[:18] + b"\x15\0" + data[20:], "another kind of processor"),
])
def test_a_damaged_module(system, objects, damage, cause):
    system.put(f"{SYSTEM_LIBRARIES}/libpam.so.0", (SYSTEM_LIBRARIES / "libpam.so.0").read_bytes())
    system.put(f"{SECURITY}/pam_acme.so", damage(objects["unlinked"]))
    system.write("session required acme")
    (finding,) = system.check()
    assert (finding["severity"], finding["name"]) == ("error", "broken-module") and cause in finding["message"]


def test_a_module_is_read_and_never_loaded(system):
    source = '#include <stdio.h>\n__attribute__((constructor)) void mark(void) { fopen("loaded", "w"); }\n'
    subprocess.run(["cc", "-shared", "-fPIC", "-xc", "-", "-o", system.put(f"{SECURITY}/pam_acme.so", "")],
                   input=source + SESSION % 0, text=True, check=True)
    system.write("session required acme")
    assert system.findings() == [] and not (system.base / "loaded").exists()


def test_other_module_directories(system, objects):
    system.put("/opt/pam/pam_acme.so", objects["never-closes"])
    system.write("session required acme")
    assert system.findings() == ["error[missing-module] svc:1"]
    assert system.findings("--module-dir", "/opt/pam") == ["error[missing-entry-point] svc:1"]


@pytest.mark.parametrize("path, mode, is_exposed", [
    ("/etc/pam.d/svc", 0o646, True),
    ("/etc/pam.d/svc", 0o664, False),
    ("/etc/pam.d", 0o1777, True),
    ("/etc", 0o777, True),
    ("/etc", 0o1777, False),
    (f"{SECURITY}/pam_unix.so", 0o666, True),
    (SECURITY, 0o757, True),
])
def test_what_anyone_can_write(system, path, mode, is_exposed):
    system.write("required unix", other="required unix")
    (system.base / path[1:]).chmod(mode)
    assert [(finding["name"], finding["file"]) for finding in system.check()] == [("writable-file", path)] * is_exposed


@pytest.mark.skipif(os.getuid() != 0, reason="only root can give a file away")
@pytest.mark.parametrize("owner, mode, who", [((4321, 0), 0o644, ["user 4321"]), ((0, 4321), 0o664, ["group 4321"]),
                                              ((0, 4321), 0o644, [])])
def test_what_another_user_or_group_can_write(system, owner, mode, who):
    system.write("required unix")
    os.chown(system.directory / "svc", *owner)
    (system.directory / "svc").chmod(mode)
    assert [finding["message"] for finding in system.check()] == [f"{name} can rewrite this policy" for name in who]


def test_a_link_is_followed_inside_the_image(system):
    system.put("/srv/drop/svc", "auth required pam_unix.so\n").parent.chmod(0o777)
    (system.directory / "svc").symlink_to("/srv/drop/svc")
    assert system.findings() == ["error[writable-file] drop"]


def test_a_bare_file_that_anyone_can_write(policies):
    policies.write("required unix")
    (policies.directory / "svc").chmod(0o666)
    assert policies.findings() == ["error[writable-file] svc"]


@pytest.mark.parametrize("release, expected", [
    ('ID="rhel"\nID_LIKE="fedora"\n', ["warning[not-portable] svc:1"]),
    ('ID=linuxmint\nID_LIKE="ubuntu debian"\n', ["warning[reads-differently] svc:1"])])
def test_includes_that_the_systems_own_library_would_not_read(system, release, expected):
    system.put("/etc/os-release", release)
    system.put("/usr/lib/pam.d/base", "auth required pam_unix.so\n")
    system.write("@include base")
    assert system.findings() == expected
    system.write("include base", base="required unix")
    assert system.findings() == []


def test_a_module_checks_its_own_option_values(policies):
    policies.write("session optional systemd kill-user=perhaps")
    assert policies.findings() == ["error[bad-option-value] svc:1"]
    policies.write("session optional systemd kill-user=yes")
    assert policies.findings() == []
