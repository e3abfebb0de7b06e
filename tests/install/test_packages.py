"""The Debian packages, made from the build under test, and a whole switch-over with them in the guest."""

import pytest

from sandbox import BUILD, PROJECT, Sshd
from support.installing import SHOW_LIBRARY, add_admin, is_linux_pam, library_of_su, loader_state, make_build_writable

OURS = "/usr/lib/gatehouse/lib/libpam.so.0"
INSTALL = "dpkg -i /tmp/packages/gatehouse_*.deb /tmp/packages/gatehouse-runtime_*.deb"
# From the reboot on, a logout kills all that the session started. Each user's manager starts only once.
LOGIND = "[Login]\nKillUserProcesses=yes\nKillExcludeUsers=\nUserStopDelaySec=infinity\n"

pytestmark = pytest.mark.timeout(1200)


@pytest.fixture(scope="module")
def builder(make_module_sandbox):
    """A sandbox with the packages in /tmp/packages."""
    box = make_module_sandbox(layer="packaging", library="system")
    make_build_writable(box)
    box.copy_in(PROJECT / "debian", "/tmp/packages/gatehouse/debian")
    box.run("dpkg-buildpackage --build=binary --no-sign --no-check-builddeps -Ppkg.gatehouse.prebuilt",
            env={"GATEHOUSE_BUILD": str(BUILD), "DEB_BUILD_OPTIONS": "noautodbgsym", "DPKG_DEB_COMPRESSOR_LEVEL": "1"},
            cwd="/tmp/packages/gatehouse", timeout=1000, check=True)
    return box


def copy_packages(builder, machine):
    for name in builder.listdir("/tmp/packages"):
        if name.endswith(".deb"):
            machine.write(f"/tmp/packages/{name}", builder.read_bytes(f"/tmp/packages/{name}"))


def test_lintian_is_content(builder):
    result = builder.run("lintian --fail-on error,warning /tmp/packages/*.changes", user="nobody",
                         env={"HOME": "/tmp"}, timeout=1000)
    assert (result.returncode, result.stdout) == (0, ""), result.output


@pytest.fixture
def host(builder, make_sandbox):
    host = make_sandbox(library="system")
    copy_packages(builder, host)
    add_admin(host)
    host.remove("/var/lib/man-db/auto-update")  # Or dpkg indexes every manual page of the machine.
    host.run("ldconfig", check=True)
    return host


def test_all_three_install_beside_linux_pam(host):
    before = loader_state(host)
    host.run("dpkg -i /tmp/packages/*.deb", check=True)
    assert loader_state(host) == before and is_linux_pam(library_of_su(host))
    assert host.run("pkg-config --exists gatehouse gatehouse-module").ok
    assert host.output("find /usr/lib/gatehouse -perm /6022 ! -type l") == ""


def test_an_upgrade_keeps_the_switch(host):
    host.run(f"{INSTALL} && pamctl enable && {INSTALL}", check=True)
    assert library_of_su(host) == OURS


@pytest.mark.parametrize("enable, packages", [
    ("pamctl enable", "gatehouse"), ("pamctl enable --revert-after 600", "gatehouse gatehouse-runtime"),
    (f"pamctl enable && : >{OURS}", "gatehouse gatehouse-runtime"),
], ids=["only-the-tool", "during-a-trial", "damaged-library"])
def test_removal_restores_the_old_state(host, enable, packages):
    before = loader_state(host)
    host.run(f"{INSTALL} && {enable} && dpkg --remove {packages}", check=True)
    assert loader_state(host) == before and is_linux_pam(library_of_su(host))


class TestUnderSystemd:
    """One boot, and steps that build on each other."""

    @pytest.fixture(scope="class")
    def guest(self, builder, boot_guest):
        guest = boot_guest("systemd", library="system")
        copy_packages(builder, guest)
        add_admin(guest)
        guest.write("/etc/systemd/logind.conf.d/test.conf", LOGIND)
        guest.run("ldconfig", check=True)
        return guest

    @pytest.fixture(scope="class")
    def old_state(self, guest):
        return loader_state(guest)

    @staticmethod
    def libraries_of_logins(guest, sshd):
        """Logs in by password through sshd, su and sudo, and changes a password with passwd and back."""
        guest.run("printf 'secret\\nTr0ub4dor & more\\nTr0ub4dor & more\\n' | passwd", user="admin", check=True)
        through_sudo = guest.output(["sudo", "-Sk", "sh", "-c", SHOW_LIBRARY], user="admin", stdin="Tr0ub4dor & more\n")
        guest.set_password("admin", "secret")
        of_passwd = guest.output("realpath $(ldd /usr/bin/passwd | grep -o '/.*/libpam[.]so[.]0')")
        through_sshd = sshd.run("root", SHOW_LIBRARY, password="secret").checked().stdout.strip()
        return {through_sshd, through_sudo, of_passwd, library_of_su(guest)}

    def test_installing_changes_nothing(self, guest, old_state):
        guest.run(INSTALL, check=True)
        assert loader_state(guest) == old_state and is_linux_pam(library_of_su(guest))

    def test_enable_switches_every_program(self, guest):
        sshd = Sshd(guest)
        guest.run("pamctl enable", check=True)
        assert self.libraries_of_logins(guest, sshd) == {OURS}

    def test_the_switch_survives_a_reboot(self, guest):
        guest.reboot()
        assert self.libraries_of_logins(guest, Sshd(guest)) == {OURS}

    def test_disable_brings_linux_pam_back(self, guest, old_state):
        guest.run("pamctl disable", check=True)
        assert loader_state(guest) == old_state and is_linux_pam(library_of_su(guest))

    def test_an_unconfirmed_trial_reverts_though_logind_kills_its_session(self, guest, old_state):
        result = Sshd(guest, port=2222).run("root", "pamctl enable --revert-after 8")
        assert "Enabled." in result.stdout
        guest.wait_until(lambda: guest.syslog("not confirmed in time") and loader_state(guest) == old_state)
        assert is_linux_pam(library_of_su(guest))

    def test_removal_brings_linux_pam_back(self, guest, old_state):
        guest.run("pamctl enable && dpkg --remove gatehouse gatehouse-runtime", check=True)
        assert loader_state(guest) == old_state and not guest.exists("/usr/lib/gatehouse")
        assert is_linux_pam(library_of_su(guest))
