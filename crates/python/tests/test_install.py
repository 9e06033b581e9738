"""The package as a user gets it: in a fresh environment, away from the checkout."""

import random
import re
import subprocess
import venv
import zipfile

import pytest

PROGRAM = """
import sys
from pathlib import Path

import streamcode
from streamcode import packet

assert Path(streamcode.__file__).is_relative_to(sys.prefix)
assert Path(streamcode.__file__).with_name("py.typed").exists()
file = Path("file")

plan = packet.plan(file.stat().st_size, 16384, lose="10%", packet_bytes=300)
with file.open("rb") as source:
    sent = list(packet.send(plan, source))
arrived = sent[: len(sent) // 3] + sent[len(sent) // 3 + len(sent) // 10 :]
Path("over-the-link").write_bytes(packet.receive(plan, arrived))

with open("file.sc", "rb") as stream:
    plan = streamcode.Plan(Path("file.sc.plan").read_text())
    Path("from-the-command").write_bytes(streamcode.decode(plan, stream))

plan = packet.Plan(Path("frames.plan").read_text())
frames = Path("frames").read_bytes()
Path("from-its-frames").write_bytes(packet.receive(plan, frames[len(frames) // 20 :]))
"""


@pytest.fixture(params=["wheel", "git"])
def requirement(request, root):
    given = request.config.getoption(request.param)
    if not given:
        pytest.skip(f"it needs --{request.param}")
    if request.param == "git":
        return f"git+{root.as_uri()}#subdirectory=crates/python"
    return str(request.config.invocation_params.dir / given)


def test_a_fresh_install_crosses_a_lossy_link_and_reads_the_command(requirement, command, tmp_path):
    def run(*arguments):
        subprocess.run(arguments, cwd=tmp_path, check=True)

    venv.create(tmp_path / "environment", with_pip=True)
    python = tmp_path / "environment/bin/python"
    run(python, "-m", "pip", "install", "--quiet", "--disable-pip-version-check", requirement)

    content = random.Random(1).randbytes(60_000)
    (tmp_path / "file").write_bytes(content)
    run(command, "encode", "file", "-o", "file.sc", "--memory", "16KiB", "--tolerate", "1%")
    run(command, "encode", "file", "-o", "frames", "--memory", "16KiB", "--lose", "10%")
    run(python, "-I", "-c", PROGRAM)
    for name in ("over-the-link", "from-the-command", "from-its-frames"):
        assert (tmp_path / name).read_bytes() == content


def test_the_wheel_has_the_notice_of_every_crate_that_needs_one(request, root):
    if not (wheel := request.config.getoption("wheel")):
        pytest.skip("it needs --wheel")
    with zipfile.ZipFile(request.config.invocation_params.dir / wheel) as archive:
        (name,) = (name for name in archive.namelist() if name.endswith("/LICENSE-THIRD-PARTY"))
        notices = archive.read(name).decode()

    tree = "cargo tree --locked -p streamcode-python --features extension --prefix none"
    arguments = [*tree.split(), "--edges", "normal,no-proc-macro", "--format", "{p}|{l}|"]
    lines = subprocess.check_output(arguments, cwd=root, text=True).splitlines()
    crates = {line.split()[0]: line.split("|")[1] for line in lines}

    def needs_notice(terms):
        return " AND " in terms or not {"Apache-2.0", "BSL-1.0"} & set(re.split(" OR |/", terms))

    needed = {crate: terms for crate, terms in crates.items() if needs_notice(terms)}
    assert dict(re.findall(r"^Crate: (\S+) \((.+)\)$", notices, re.MULTILINE)) == needed
