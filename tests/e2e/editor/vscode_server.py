"""Installs and runs code-server, which is the real VS Code with its window in a browser.

The extension then runs apart from the window, as it does whenever VS Code is remote.
"""

import contextlib
import json
import os
import re
import shutil
import signal
import subprocess
import time
from pathlib import Path

PACKAGES = "code-server@4.100.3", "@vscode/vsce@2.32.0"
SERVER_FLAGS = """--bind-addr 127.0.0.1:0 --auth none --disable-telemetry --disable-update-check
    --disable-workspace-trust --disable-proxy --disable-getting-started-override""".split()
PATIENCE = 120


def check(*words, **options):
    done = subprocess.run([str(word) for word in words], capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr


def install(folder):
    """Fills a folder from npm, unless that has been done. Only argon2 has to be compiled."""
    stamp = folder / "installed"
    if stamp.exists() and stamp.read_text() == " ".join(PACKAGES):
        return
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "package.json").write_text('{"private": true}')
    npm_install = "npm", "install", "--ignore-scripts", "--omit=dev", "--no-audit", "--no-fund"
    vscode = folder / "node_modules/code-server/lib/vscode"
    check(*npm_install, *PACKAGES, cwd=folder)
    check(*npm_install, cwd=vscode)
    check(*npm_install, cwd=vscode / "extensions")
    if not (vscode / "node_modules.asar").exists():
        (vscode / "node_modules.asar").symlink_to("node_modules")
    argon2 = folder / "node_modules/argon2"
    node_prefix = Path(shutil.which("node")).resolve().parents[1]
    check("npm", "exec", "--offline", "-c",
          f'node-gyp rebuild --nodedir="{node_prefix}" --module_name=argon2 '
          f'--module_path="{argon2}/lib/binding/napi-v3" --napi_build_version=3', cwd=argon2)
    stamp.write_text(" ".join(PACKAGES))


class VscodeServer:
    """VS Code with an empty profile, which it keeps in `home`."""

    def __init__(self, installation, home):
        self.modules = installation / "node_modules"
        self.home = home
        self.data = home / "data"
        self.environment = {**os.environ, "HOME": str(home), "EXTENSIONS_GALLERY": "{}"}
        self.command = ["node", self.modules / "code-server/out/node/entry.js"]
        self.command += ["--user-data-dir", self.data, "--config", home / "config.yaml"]

    def install_extension(self, folder):
        """Packages an extension as a user would, and installs the package."""
        package = self.home / f"{folder.name}.vsix"
        check("node", self.modules / "@vscode/vsce/vsce", "package", "--no-dependencies",
              "--allow-missing-repository", "--skip-license", "--out", package, cwd=folder)
        check(*self.command, "--install-extension", package, env=self.environment)

    def install_draig(self, source):
        """Packaging writes files, so it works on a copy of the folders that it reads."""
        for name in "client/vscode", "client/web/machine", "core/cpu", "core/asm":
            shutil.copytree(source / name, self.home / "copy" / name, dirs_exist_ok=True)
        self.install_extension(self.home / "copy/client/vscode")

    def configure(self, settings):
        (self.data / "Machine").mkdir(parents=True, exist_ok=True)
        (self.data / "Machine/settings.json").write_text(json.dumps(settings))

    @contextlib.contextmanager
    def running(self):
        """Gives the server's URL."""
        log = self.home / "log"
        with log.open("w") as output:
            process = subprocess.Popen(
                [*self.command, *SERVER_FLAGS], env=self.environment, stdin=subprocess.DEVNULL,
                stdout=output, stderr=output, start_new_session=True,
            )
        try:
            deadline = time.monotonic() + PATIENCE
            while not (url := re.search(r"listening on (http://\S+)", log.read_text())):
                assert process.poll() is None and time.monotonic() < deadline, log.read_text()
                time.sleep(0.1)
            yield url[1]
        finally:
            with contextlib.suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGTERM)
            process.wait()
