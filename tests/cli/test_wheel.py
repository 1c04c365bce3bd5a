import os
import subprocess
import sys
import zipfile

from tests.cases import FIELDS, ROOT


def test_the_wheel_holds_the_app_and_works_from_any_folder(tmp_path):
    build = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path]
    subprocess.run(build, cwd=ROOT, check=True, capture_output=True)
    site = tmp_path / "site"
    zipfile.ZipFile(next(tmp_path.glob("*.whl"))).extractall(site)
    assert (site / "wcsg/_app/.streamlit/config.toml").exists()
    code = (
        "from streamlit.testing.v1 import AppTest; from wcsg.cli.app import streamlit_arguments\n"
        "script = streamlit_arguments([])[1]; print(script)\n"
        "print(AppTest.from_file(script, default_timeout=120).run().header[0].value)"
    )
    environment = os.environ | {"PYTHONPATH": str(site)}
    output = subprocess.check_output([sys.executable, "-c", code], cwd=tmp_path, env=environment)
    script, headline = output.decode().splitlines()
    command = [sys.executable, "-m", "wcsg.cli", "solve", FIELDS / "n25-01.json", "--algorithm=ga"]
    assert subprocess.check_output(command, cwd=tmp_path, env=environment).startswith(b"Covers")
    assert script == str(site / "wcsg/_app/app.py")
    assert headline.startswith(("Covers", "Looking for a first plan"))
