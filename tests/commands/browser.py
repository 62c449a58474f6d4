"""Headless Chromium, driven through chromedriver's WebDriver protocol. The tests and a benchmark share it."""
import http.client
import json
import os
import re
import shutil
import signal
import subprocess
import time
from pathlib import Path
from typing import Any, Callable

ENTER, ESCAPE, TAB, CONTROL, SHIFT = "\ue007", "\ue00c", "\ue004", "\ue009", "\ue008"
FIND = "return [...document.querySelectorAll(arguments[0])].find(e => e.textContent.includes(arguments[1]))"
FLAGS = ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
         "--disable-component-update", "--disable-sync", "--disable-dev-shm-usage", "--no-proxy-server",
         "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1", "--window-size=1280,900"]


def program(name: str) -> str:
    path = shutil.which(name)
    if path is None:
        raise RuntimeError(f"{name} is not on the PATH; `sh .ci/packages test` installs it")
    return path


class Browser:
    """Keeps its profile and its downloads in `folder`."""

    def __init__(self, folder: Path) -> None:
        self.downloads = folder / "downloads"
        self.downloads.mkdir()
        flags = [*FLAGS, f"--user-data-dir={folder / 'profile'}", *(["--no-sandbox"] if os.geteuid() == 0 else [])]
        options = {"binary": program("chromium"), "args": flags,
                   "prefs": {"download.default_directory": str(self.downloads)}}
        self.driver = subprocess.Popen([program("chromedriver"), "--port=0"], stdout=subprocess.PIPE, text=True,
                                       stderr=subprocess.DEVNULL, start_new_session=True)
        self.session = ""
        try:
            ports = (re.search(r"successfully on port (\d+)", line) for line in self.driver.stdout or [])
            self.link = http.client.HTTPConnection("127.0.0.1", int(next(filter(None, ports))[1]), timeout=120)
            wanted = {"goog:chromeOptions": options, "goog:loggingPrefs": {"browser": "ALL"}}
            self.session = "/" + self.ask("", capabilities={"alwaysMatch": wanted})["sessionId"]
        except BaseException:
            self.close()
            raise

    def close(self) -> None:
        try:
            if self.session:
                self.ask("", "DELETE")
        finally:
            os.killpg(self.driver.pid, signal.SIGKILL)
            self.driver.__exit__(None, None, None)

    def ask(self, path: str, method: str = "POST", **body: Any) -> Any:
        self.link.request(method, f"/session{self.session}{path}", json.dumps(body) if method == "POST" else None)
        response = self.link.getresponse()
        value = json.load(response)["value"]
        if response.status != 200:
            raise RuntimeError(f"{path} {body}: {value['message']}")
        return value

    def open(self, url: str) -> None:
        self.ask("/url", url=url)

    def run(self, script: str, *arguments: Any) -> Any:
        """If the script returns a promise, gives its value."""
        return self.ask("/execute/sync", script=script, args=arguments)

    def devtools(self, command: str, **parameters: Any) -> Any:
        return self.ask("/goog/cdp/execute", cmd=command, params=parameters)

    def resize(self, width: int, height: int) -> None:
        self.devtools("Emulation.setDeviceMetricsOverride", width=width, height=height,
                      deviceScaleFactor=1, mobile=False)

    def until(self, condition: Callable[[], Any], what: str) -> Any:
        deadline = time.monotonic() + 60
        while not (value := condition()):
            if time.monotonic() > deadline:
                raise AssertionError(f"{what} never came; the page has:\n{self.run('return document.body.innerText')}")
            time.sleep(0.02)
        return value

    def text(self, selector: str, holding: str = "") -> str:
        """Waits for an element that holds the text, and gives all of its text."""
        script = FIND + "?.textContent"
        return self.until(lambda: self.run(script, selector, holding), f"{selector} with {holding!r}")

    def element(self, selector: str, holding: str = "") -> str:
        [reference] = self.until(lambda: self.run(FIND, selector, holding), f"{selector} with {holding!r}").values()
        return f"/element/{reference}"

    def click(self, selector: str, holding: str = "") -> None:
        """A live view may replace the element between finding and clicking it."""
        def clicked() -> bool:
            try:
                return self.ask(self.element(selector, holding) + "/click") is None
            except RuntimeError as error:
                if "stale element" not in str(error):
                    raise
                return False
        self.until(clicked, f"a click on {selector}")

    def type(self, selector: str, text: str) -> None:
        self.ask(self.element(selector) + "/value", text=text)

    def press(self, keys: str, held: str = "") -> None:
        """Presses keys in turn, wherever the focus is."""
        strokes = [{"type": kind, "value": key} for key in keys for kind in ("keyDown", "keyUp")]
        if held:
            strokes = [{"type": "keyDown", "value": held}, *strokes, {"type": "keyUp", "value": held}]
        self.ask("/actions", actions=[{"type": "key", "id": "keyboard", "actions": strokes}])

    def paste(self, text: str) -> None:
        self.devtools("Input.insertText", text=text)

    def downloaded(self, name: str) -> Path:
        path = self.downloads / name
        self.until(lambda: path.exists() and not list(self.downloads.glob("*.crdownload")), name)
        return path

    def complaints(self) -> list[str]:
        """What the pages have logged since the last call: errors in scripts, and breaches of the security policy."""
        return [entry["message"] for entry in self.ask("/se/log", type="browser") if entry["source"] != "network"]
