"""What cmake --install puts under a prefix works by itself, and authors can build on it."""

import hashlib

import pytest

from sandbox import BUILD, PROJECT, SYSTEM_LIBRARIES, SYSTEM_MODULES, built_modules
from support.installing import add_admin, delete_checkout, install, is_linux_pam, library_of_su, make_build_writable

PREFIX = "/srv/anywhere"
EXAMPLES = f"{PREFIX}/share/doc/gatehouse/examples"
AS_AUTHOR = {"user": "admin", "cwd": "/home/admin", "timeout": 280,
             "env": {"PKG_CONFIG_PATH": f"{PREFIX}/share/pkgconfig", "CMAKE_PREFIX_PATH": PREFIX}}
STRICT = "-Wall -Wextra -Werror"


@pytest.fixture(scope="module")
def box(make_module_sandbox):
    box = make_module_sandbox(layer="packaging", library="system")
    install(box, PREFIX, destdir="/tmp/staged")
    assert not box.exists(PREFIX)
    box.run(["mv", f"/tmp/staged{PREFIX}", PREFIX], check=True)
    delete_checkout(box)
    box.symlink(f"{PREFIX}/bin/pamctl", "/usr/local/bin/pamctl")
    add_admin(box)
    return box


def test_installing_changes_no_login(make_sandbox):
    box = make_sandbox(library="system")
    add_admin(box)
    install(box, "/usr")
    box.run("ldconfig", check=True)
    assert is_linux_pam(library_of_su(box))


def test_the_standard_layout_is_the_systems_and_keeps_configuration(make_sandbox):
    box = make_sandbox(library="system")
    make_build_writable(box)
    box.write("/tmp/staged/etc/security/limits.conf", "the site's own")
    box.run(["cmake", BUILD, "-DGATEHOUSE_STANDARD_LAYOUT=ON", "-DCMAKE_INSTALL_PREFIX=/usr"], check=True)
    result = box.run(["cmake", "--install", BUILD, "--component", "runtime"], env={"DESTDIR": "/tmp/staged"})
    assert (result.returncode, result.stderr) == (0, "")
    for path in (f"{SYSTEM_LIBRARIES}/libpam.so.0", f"{SYSTEM_MODULES}/pam_unix.so", "/usr/share/man/man8/pam_unix.8",
                 "/etc/security/namespace.conf"):
        assert box.exists(f"/tmp/staged{path}")
    assert box.output("stat -c '%a %U:%G' /tmp/staged/usr/sbin/unix_chkpwd") == "2755 root:shadow"
    assert box.read("/tmp/staged/etc/security/limits.conf") == "the site's own"


def test_pamctl_runs_and_checks_with_the_checkout_gone(box):
    assert not box.exists(PROJECT / "CMakeLists.txt") and not box.exists(BUILD / "bin/pamctl")
    maps = box.output("pamctl run su root authenticate open_session -- sh -c 'cat /proc/$PPID/maps'")
    assert f"{PREFIX}/lib/gatehouse/lib/libpam.so.0" in maps
    assert f"{PREFIX}/lib/gatehouse/lib/security/pam_permit.so" in maps
    assert box.run("pamctl check", user="admin").ok
    box.write("/tmp/policy/bad", "auth [success=9] pam_unix.so\n")
    assert "jump-past-end" in box.run("pamctl check --confdir /tmp/policy", user="admin").stdout


def test_pamctl_searches_only_beside_itself(box):
    assert "runpath: [$ORIGIN/../lib]" in box.output(["readelf", "-d", f"{PREFIX}/bin/pamctl"])


def test_versions_agree(box):
    version = box.output("pkg-config --modversion gatehouse", **AS_AUTHOR)
    assert box.output("pamctl --version") == f"pamctl (Gatehouse) {version}"
    assert (PROJECT / "debian/changelog").read_text().startswith(f"gatehouse ({version})")


def test_everything_has_a_manual_page(box):
    configuration = [path.name for path in BUILD.glob("etc/**/*.conf")]
    helpers = [path.name for path in BUILD.glob("sbin/*")]
    pages = box.output(f"find {PREFIX}/share/man -type f -printf '%f\n'").split()
    wanted = ["pamctl.1", *(f"{name}.5gatehouse" for name in ["pam.conf", *configuration]),
              *(f"{name}.8gatehouse" for name in built_modules() + helpers)]
    assert [page for page in wanted if page not in pages] == []
    assert "PAM_DENY" in box.output(f"man -M {PREFIX}/share/man 8gatehouse pam_deny").upper()


def test_the_manual_of_pamctl_has_every_command_and_option(box):
    manual = (PROJECT / "man/pamctl.1.scd").read_text()
    for command in complete_in_bash(box, ""):
        words = [command] if command.startswith("-") else [command, *complete_in_bash(box, command, "--")]
        assert [word for word in words if f"*{word}*" not in manual] == []


def complete_in_bash(box, *words):
    script = (f"source {PREFIX}/share/bash-completion/completions/pamctl; COMP_WORDS=(pamctl \"$@\"); COMP_CWORD=$#; "
              '_pamctl pamctl "${COMP_WORDS[-1]}"; printf "%s\n" "${COMPREPLY[@]}"')
    return box.output(["bash", "-c", script, "bash", *words]).split()


COMPLETIONS = [
    (["ena"], "enable"), (["enable", "--rev"], "--revert-after"), (["run", "chpa"], "chpasswd"),
    (["run", "--trace", "su", "admi"], "admin"), (["run", "--item", "tty", "su", "admin", "acc"], "acct_mgmt"),
    (["check", "su", "chpa"], "chpasswd"), (["prove", "su", "--type", "sess"], "session"),
]


@pytest.mark.parametrize("words, completed", COMPLETIONS)
def test_bash_completes(box, words, completed):
    assert complete_in_bash(box, *words) == [completed]


def test_zsh_completes(box):
    box.write("/tmp/zsh/.zshrc", f"fpath+={PREFIX}/share/zsh/site-functions; autoload compinit; compinit -u -D\n"
                                 'PS1="ready> "; show() { print "typed: $*." }\n')
    terminal = box.spawn(["zsh", "--no-globalrcs"], env={"ZDOTDIR": "/tmp/zsh"})
    for words, completed in COMPLETIONS:
        terminal.expect("ready> ")
        terminal.send(f"pamctl {' '.join(words)}\t\x01show \n")
        terminal.expect(r"typed: (.*?)\.\r")
        assert terminal.match[1].split() == ["pamctl", *words[:-1], completed]


@pytest.mark.parametrize("build", [
    f"cc {STRICT} {EXAMPLES}/application/*.c $(pkg-config --cflags --libs gatehouse) -o check_password",
    f"cmake -G Ninja -S {EXAMPLES}/application -B application && cmake --build application && mv application/check_* .",
], ids=["pkg-config", "cmake"])
def test_the_example_application_builds_and_works(box, build):
    box.run(f"rm -f check_password && {build}", check=True, **AS_AUTHOR)
    box.write_policy("example", "auth required pam_unix.so nodelay", "account required pam_unix.so")
    for password, status in (("secret", 0), ("guess", 1)):
        assert box.run("./check_password example admin", stdin=f"{password}\n", **AS_AUTHOR).returncode == status


def test_the_example_module_passes_its_unit_test_without_root(box):
    box.run(f"CXXFLAGS='{STRICT}' cmake -G Ninja -S {EXAMPLES}/module -B module && cmake --build module", check=True,
            **AS_AUTHOR)
    assert "[  PASSED  ] 3 tests." in box.output("ctest --test-dir module --verbose", **AS_AUTHOR)


def test_a_module_built_with_pkg_config_loads_under_linux_pam(box):
    box.run(f"c++ -std=c++20 {STRICT} -shared -fPIC {EXAMPLES}/module/pam_reason.cpp "
            "$(pkg-config --cflags --libs gatehouse-module) -o pam_reason.so", check=True, **AS_AUTHOR)
    assert box.output("nm -D --defined-only --format=just-symbols pam_reason.so", **AS_AUTHOR) == "pam_sm_acct_mgmt"
    box.write_policy("su-l", "account required /home/admin/pam_reason.so prefix=TICKET-", "@include su")
    assert box.output("su - admin -c 'echo $LOGIN_REASON'", stdin="TICKET-7\n").endswith("TICKET-7")


def test_those_two_examples_are_the_first_releases_source():
    sources = sorted([*PROJECT.glob("examples/application/*"), *PROJECT.glob("examples/module/*")])
    digest = hashlib.sha256(b"".join(source.read_bytes() for source in sources)).hexdigest()
    assert digest == "3e3721ded89a05dc45b2a3085a7de5e925315033698f24b82c0ab8997d41a94a"


@pytest.fixture(scope="module")
def backup_codes(box):
    """The second example, built by an ordinary user and installed by root."""
    box.run(f"CXXFLAGS='{STRICT}' cmake -G Ninja -S {EXAMPLES}/backup_codes -B codes && cmake --build codes",
            check=True, **AS_AUTHOR)
    box.run("cmake --install /home/admin/codes", check=True)


def test_the_backup_codes_example_is_short_and_passes_its_tests_without_root(box, backup_codes):
    assert len(box.read(f"{EXAMPLES}/backup_codes/pam_backup_codes.cpp").splitlines()) < 60
    assert "[  PASSED  ] 3 tests." in box.output("ctest --test-dir codes --verbose", **AS_AUTHOR)


def test_the_kits_sweep_finds_a_module_that_admits_when_a_call_fails(box, backup_codes):
    source = box.read(f"{EXAMPLES}/backup_codes/pam_backup_codes.cpp")
    careless = source.replace("TRY(read_all(locked.fd(), 65536))",
                              "read_all(locked.fd(), 99).value_or(std::string(code))")
    box.write("/home/admin/careless.cpp", careless)
    box.run("cp codes/pam_backup_codes.so sound.so && c++ -std=c++20 -shared -fPIC careless.cpp "
            "$(pkg-config --cflags --libs gatehouse-module) -o codes/pam_backup_codes.so", check=True, **AS_AUTHOR)
    tested = box.run("codes/pam_backup_codes_test", **AS_AUTHOR)
    box.run("mv sound.so codes/pam_backup_codes.so", check=True, **AS_AUTHOR)
    assert not tested.ok and ": granted at system call" in tested.stdout


def test_a_backup_code_opens_su_once_with_the_users_rights(box, backup_codes):
    box.add_user("carol", "unused")
    box.write("/home/carol/.backup-codes", "1234\n", mode=0o600, owner="carol")
    box.write_policy("su-l", "auth required pam_backup_codes.so", "account required pam_permit.so",
                     "session required pam_permit.so")
    assert [box.run("su - carol -c true", user="admin", stdin="1234\n").ok for _ in range(2)] == [True, False]
    box.run("chown root /home/carol/.backup-codes && echo 5678 >/home/carol/.backup-codes", check=True)
    assert not box.run("su - carol -c true", user="admin", stdin="5678\n").ok
    assert box.syslog("Permission denied")


def test_an_outside_modules_declaration_reaches_pamctl(box, backup_codes):
    box.write("/tmp/codes/svc", "auth required pam_backup_codes.so wiat=3\nsession required pam_backup_codes.so\n")
    found = box.run("pamctl check --confdir /tmp/codes").stdout
    assert "did you mean 'wait='?" in found and "missing-entry-point" in found
    assert "checks a one-time backup code" in box.output("pamctl explain svc --confdir /tmp/codes")
