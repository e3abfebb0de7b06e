"""Under SELinux pam_rootok asks the policy too, as Debian's does."""

from sandbox import PREFIX, SYSTEM_MODULES

MODULES = {"debian": "/opt/debian/pam_rootok.so", "ours": f"{PREFIX}/lib/security/pam_rootok.so"}
ADMINISTRATOR, CONFINED = "root:sysadm_r:sysadm_t:s0-s15:c0.c1023", "staff_u:staff_r:staff_t:s0-s15:c0.c1023"

# A file of its own is bound over the kernel's switch, so that the modules see "enforcing" and the test still runs.
# The inner shell starts pamtester, so its context is the one that the policy is asked about.
TRY_EACH = f"""
touch /tmp/enforce; mount --bind /tmp/enforce /sys/fs/selinux/enforce
for enforcing in 0 1; do
    printf $enforcing >/tmp/enforce
    for context in {ADMINISTRATOR} {CONFINED}; do
        runcon $context sh -c 'pamtester "$0" root authenticate >&2 && echo admitted || echo refused' "$1"
    done
done
umount /sys/fs/selinux/enforce
"""


def test_a_confined_root_is_refused_only_when_enforcing(boot_guest):
    guest = boot_guest("bare-selinux", modules=["pam_rootok"])
    guest.copy_in(f"{SYSTEM_MODULES}/pam_rootok.so", MODULES["debian"])
    guest.write("/etc/pam.d/other", "")
    for name, path in MODULES.items():
        guest.write_policy(name, f"auth required {path}")
    results = {name: guest.output(["sh", "-ec", TRY_EACH, "sh", name]).split() for name in MODULES}
    assert results == dict.fromkeys(MODULES, ["admitted", "admitted", "admitted", "refused"])
