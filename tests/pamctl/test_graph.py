"""pamctl graph."""

from xml.etree import ElementTree

from support.analysis_plugin import pamctl

DEBIAN = "[success=1 default=ignore] unix ; requisite deny ; required permit"


def texts_in(svg):
    return [element.text.strip() for element in ElementTree.fromstring(svg).iter("{http://www.w3.org/2000/svg}text")]


def test_the_arrows_tell_the_ways_in_from_the_rest(policies):
    policies.write("required shells ; include common", common=DEBIAN)
    arrows = policies.run("graph", "svc", "--json").json["arrows"]
    assert [(arrow["from"], arrow["to"], arrow["label"], arrow["leads_in"]) for arrow in arrows] == [
        ("start", 1, "", True),
        (1, 2, "success", True), (1, "refused", "failure", False),
        (2, 4, "success", True), (2, 3, "failure", False),
        (3, "refused", "", False),
        (4, "granted", "", True)]


def test_dot_is_the_default_and_needs_no_graphviz(policies):
    policies.write(DEBIAN)
    words = ["graph", "svc", "--confdir", policies.directory]
    assert pamctl(*words, path="/absent").stdout.startswith("digraph")
    outcome = pamctl(*words, "--svg", path="/absent")
    assert outcome.status == 2 and "install graphviz" in outcome.stderr


def test_a_picture_by_the_files_ending(policies):
    policies.write("sufficient rootok ; substack common ; substack none ; sufficient permit ; required deny",
                   common=DEBIAN, none="")
    for name in ("picture.svg", "picture.png"):
        outcome = policies.run("graph", "svc", "-o", name)
        assert (outcome.status, outcome.stderr) == (0, "")
    assert {"pam_unix.so", "common:1", "substack", "granted", "refused"} <= set(
        texts_in((policies.base / "picture.svg").read_bytes()))
    assert (policies.base / "picture.png").read_bytes().startswith(b"\x89PNG")


def test_a_stack_that_nobody_passes_has_no_granted(policies):
    policies.write("account required unix")
    texts = texts_in(policies.run("graph", "svc", "--format", "svg").stdout)
    assert "refused" in texts and "granted" not in texts


def test_a_policys_text_stays_text(policies):
    policies.write(b'auth required pam_unix.so <b>&amp;"];\\N \xff\x01 \xc3\xa9\n')
    outcome = policies.run("graph", "svc", "--svg")
    assert outcome.stderr == "" and 'pam_unix.so <b>&amp;"];\\N \\xff\\x01 é' in texts_in(outcome.stdout)


def test_misuse(policies):
    policies.write(DEBIAN)
    for words in (["--format", "gif"], ["--svg", "--json"], ["-o", "absent/picture.dot"]):
        assert policies.run("graph", "svc", *words).status == 2
