"""One tab of Chromium and one of Firefox behind the same few methods, for tests that run in both.

Playwright drives only its own build of Firefox reliably. An installed one speaks WebDriver BiDi,
the standard protocol, and a test needs just a few of its commands.
"""

import json
import shutil
import subprocess
from contextlib import contextmanager
from itertools import count

import pytest

from tests.browser import BROWSER, chromium

FIREFOX = shutil.which("firefox-esr") or shutil.which("firefox")
BROWSERS = [
    pytest.param(name, marks=pytest.mark.skipif(not path, reason=f"no {name} is on PATH"))
    for name, path in (("Chromium", BROWSER), ("Firefox", FIREFOX))
]
WIDE, SMALL, PHONE = (1366, 768), (800, 600), (390, 700)

_FIREFOX_SETTINGS = {
    # It has no one switch for background networking. With no names resolved, it reaches nobody.
    "network.dns.disabled": True,
    "network.trr.mode": 5,
    "network.proxy.type": 0,
    "network.captive-portal-service.enabled": False,
    "network.connectivity-service.enabled": False,
    "datareporting.policy.dataSubmissionEnabled": False,
    "dom.push.connection.enabled": False,
    "general.smoothScroll": False,
}
_BIDI_KEYS = {
    "Tab": "\ue004",
    "Enter": "\ue006",
    "Shift": "\ue008",
    "End": "\ue010",
    "ArrowUp": "\ue013",
    "ArrowRight": "\ue014",
    "ArrowDown": "\ue015",
}
_TWO_FRAMES = "await new Promise(requestAnimationFrame); await new Promise(requestAnimationFrame);"


class Tab:
    """What a user can do with a page. Keys and clicks are real ones, and not made by a script."""

    def open(self, path, size=WIDE, fragment=""):
        self._go("about:blank")  # or else a change of the fragment alone would load nothing
        self.resize(size)
        self._go(path.as_uri() + fragment)
        self.read("(window.errors = [], onerror = (message) => errors.push(message), 0)")
        return self

    def read(self, expression):
        """The value of a JavaScript expression, once the page has been drawn."""
        script = f"(async () => {{ {_TWO_FRAMES} return JSON.stringify([{expression}]) }})()"
        return json.loads(self._evaluate(script))[0]

    def wait_until(self, condition):
        """For what takes the browser several frames. It fails if a few hundred do not suffice."""
        assert any(self.read(condition) for _ in range(200)), condition

    def of(self, selector, member):
        return self.read(f"document.querySelector({json.dumps(selector)}).{member}")

    def text(self, selector):
        return self.of(selector, "innerText")

    def box(self, selector):
        return self.of(selector, "getBoundingClientRect()")

    def click(self, selector):
        self.of(selector, "scrollIntoView({block: 'center'})")
        box = self.box(selector)
        self._click(round(box["x"] + box["width"] / 2), round(box["y"] + box["height"] / 2))


class _ChromiumTab(Tab):
    """A page of Playwright's."""

    def __init__(self, page):
        self._page = page
        self._go = page.goto
        self._evaluate = page.evaluate
        self._click = page.mouse.click

    def resize(self, size):
        self._page.set_viewport_size({"width": size[0], "height": size[1]})

    def press(self, *keys):
        for key in keys:
            self._page.keyboard.press(key)


class _FirefoxTab(Tab):
    """A browsing context of WebDriver BiDi."""

    def __init__(self, socket):
        self._socket = socket
        self._ids = count()
        self._send("session.new", capabilities={})
        self._context = self._send("browsingContext.create", type="tab")["context"]

    def resize(self, size):
        viewport = {"width": size[0], "height": size[1]}
        self._send("browsingContext.setViewport", context=self._context, viewport=viewport)

    def press(self, *keys):
        actions = []
        for key in keys:
            held = ["Shift", key.removeprefix("Shift+")] if key.startswith("Shift+") else [key]
            codes = [_BIDI_KEYS.get(each, each) for each in held]
            actions += [{"type": "keyDown", "value": code} for code in codes]
            actions += [{"type": "keyUp", "value": code} for code in reversed(codes)]
        self._perform("key", actions)

    def _click(self, x, y):
        presses = [{"type": kind, "button": 0} for kind in ("pointerDown", "pointerUp")]
        self._perform("pointer", [{"type": "pointerMove", "x": x, "y": y}, *presses])

    def _go(self, url):
        self._send("browsingContext.navigate", context=self._context, url=url, wait="complete")

    def _evaluate(self, script):
        target = {"context": self._context}
        reply = self._send("script.evaluate", expression=script, target=target, awaitPromise=True)
        assert reply["type"] == "success", reply["exceptionDetails"]["text"]
        return reply["result"]["value"]

    def _perform(self, device, actions):
        source = {"type": device, "id": device, "actions": actions}
        self._send("input.performActions", context=self._context, actions=[source])

    def _send(self, method, **params):
        self._socket.send(json.dumps({"id": next(self._ids), "method": method, "params": params}))
        reply = json.loads(self._socket.recv(timeout=60))
        assert reply["type"] == "success", reply
        return reply["result"]


@contextmanager
def tab_in(browser, folder):
    """Start the browser, offline. `folder` is an empty one, for its profile."""
    if browser == "Chromium":
        with chromium() as process:
            yield _ChromiumTab(process.new_page(offline=True))
        return
    from websockets.sync.client import connect

    settings = (f'user_pref("{key}", {json.dumps(v)});\n' for key, v in _FIREFOX_SETTINGS.items())
    (folder / "user.js").write_text("".join(settings))
    command = [FIREFOX, "--headless", "--no-remote", "--remote-debugging-port=0", "--profile"]
    with subprocess.Popen(
        [*command, folder], stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True
    ) as process:
        try:
            greeting = next(line for line in process.stderr if "BiDi listening on" in line)
            with connect(f"{greeting.split()[-1]}/session", proxy=None, max_size=None) as socket:
                yield _FirefoxTab(socket)
        finally:
            process.terminate()
