"""Drives VS Code's window in Chromium, with the keys and clicks of a user."""

import contextlib
import json
import time
from urllib.parse import urlencode, urlparse

from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.common.by import By
from web_page import Page

SHIFT = 8  # among the modifiers of Chromium's DevTools protocol


class Workbench(Page):
    def __init__(self, driver, url, folder, file):
        self.file = folder / file
        payload = [["openFile", f"vscode-remote://{urlparse(url).netloc}{self.file}"]]
        query = urlencode({"folder": folder, "payload": json.dumps(payload)})
        super().__init__(driver, f"{url}?{query}")
        self.focus_editor()
        self.wait(lambda: "Plain" not in self.language(), "the file to get a language")

    def press(self, key, *modifiers):
        actions = ActionChains(self.driver)
        for modifier in modifiers:
            actions.key_down(modifier)
        actions.send_keys(key)
        for modifier in modifiers:
            actions.key_up(modifier)
        actions.perform()

    def type(self, text):
        self.press(text.replace("\n", Keys.ENTER))

    def texts(self, selector):
        """The text of each visible match, with single spaces."""
        return self.js(
            """return [...document.querySelectorAll(arguments[0])]
                .filter((element) => element.checkVisibility())
                .map((element) => element.innerText.replace(/\\s+/g, " ").trim())""",
            selector,
        )

    def expect(self, selector, text=""):
        """Waits for a visible match that holds the text, and returns all of its text."""
        def matches():
            return [found for found in self.texts(selector) if text in found]

        return self.wait(matches, f"{text!r} in {selector}")[0]

    def point_at(self, selector, text=""):
        """Moves the mouse to such a match. It goes by position, as VS Code replaces elements."""
        script = """const box = [...document.querySelectorAll(arguments[0])].find((element) =>
            element.checkVisibility() &&
            element.innerText.replace(/\\s+/g, " ").includes(arguments[1]))
                ?.getBoundingClientRect();
            return box && [box.x + Math.min(box.width / 2, 60), box.y + box.height / 2]"""
        x, y = self.wait(lambda: self.js(script, selector, text), f"{text!r} in {selector}")
        actions = ActionChains(self.driver, duration=60)
        for short in 9, 6, 3, 0:  # A hover starts only when the mouse reaches another character.
            actions.w3c_actions.pointer_action.move_to_location(x - short, y)
        actions.perform()

    def click(self, selector, text=""):
        self.point_at(selector, text)
        ActionChains(self.driver).click().perform()

    def drop_with_shift(self, file, selector):
        """Drags a file in from the desktop."""
        box = self.find(selector).rect
        drag = {"x": box["x"] + box["width"] / 2, "y": box["y"] + box["height"] / 2}
        drag |= {"data": {"items": [], "files": [str(file)], "dragOperationsMask": 1}}
        for kind in "dragEnter", "dragOver", "drop":
            event = {"type": kind, "modifiers": SHIFT, **drag}
            self.driver.execute_cdp_cmd("Input.dispatchDragEvent", event)

    def focus_editor(self):
        self.find(".editor-instance .view-line")
        self.press("1", Keys.CONTROL)
        self.find(".editor-instance .monaco-editor.focused")

    def language(self):
        return self.expect(r"#status\.editor\.mode")

    def press_f5(self):
        self.press(Keys.F5)

    def save(self):
        self.press("s", Keys.CONTROL)

    def toggle_breakpoint(self, text):
        """Presses F9 on the file's first line that holds the text."""
        lines = self.file.read_text().splitlines()
        self.go_to(next(number for number, line in enumerate(lines, 1) if text in line))
        self.expect(".statusbar-item", "cycles")  # The extension has started.
        self.press(Keys.F9)
        self.find(".editor-instance [class*=codicon-debug-breakpoint]")

    def colours_of(self, text):
        """The colours in the editor's line that holds the text."""
        script = """const line = [...document.querySelectorAll(".editor-instance .view-line")]
                .find((each) => each.innerText.replace(/\\s+/g, " ").includes(arguments[0]));
            return [...line.querySelectorAll("span span")].map((span) => span.className)"""
        return set(self.js(script, text))

    def command(self, title):
        """Runs a command from the palette."""
        self.press(Keys.F1)
        self.expect(".quick-input-widget input")
        self.type(title)
        self.expect(".quick-input-list .focused", title)
        self.type("\n")

    def click_tool(self, name):
        """Clicks a button of the debugger's toolbar."""
        self.click(f'.debug-toolbar [aria-label^="{name}"]:not(.disabled)')

    def type_in_console(self, line):
        self.click(".repl-input-wrapper .view-line")
        self.type(line)
        self.expect(".repl-input-wrapper", line)
        self.type("\n")

    def go_to(self, line, column=1):
        self.focus_editor()
        self.press("g", Keys.CONTROL)
        self.expect(".quick-input-list", "Current Line")
        self.type(f"{line}:{column}\n")
        self.expect("#status\\.editor\\.selection", f"Ln {line},")
        self.find(".editor-instance .monaco-editor.focused")

    def lines_marked(self, selector):
        """The text of the editor's lines that have a decoration of that kind."""
        return self.js(
            """const top = (element) => Math.round(element.getBoundingClientRect().top);
            return [...document.querySelectorAll(".editor-instance " + arguments[0])].map((mark) =>
                [...mark.closest(".monaco-editor").querySelectorAll(".view-line")]
                    .find((line) => top(line) === top(mark))
                    ?.innerText.replace(/\\s+/g, " ").trim())
            """,
            selector,
        )

    def expect_stop_at(self, text):
        marks = ":is(.debug-top-stack-frame-line, .debug-focused-stack-frame-line)"
        self.wait(lambda: any(text in (line or "") for line in self.lines_marked(marks)), text)

    def expect_hover(self, word, text):
        """Rests the mouse on a coloured word, again and again, as a redraw cancels a hover."""
        def appears():
            self.point_at(".editor-instance .view-line span span", word)
            time.sleep(2)
            return any(text in shown for shown in self.texts(".debug-hover-widget, .monaco-hover"))

        self.wait(appears, f"{text!r} over {word}")

    @contextlib.contextmanager
    def in_screen_panel(self):
        """Gives the canvas. Meanwhile all other calls are about the panel's page."""
        self.driver.switch_to.frame(self.find("iframe.webview.ready"))
        try:
            self.driver.switch_to.frame(self.find("#active-frame"))
            self.expect("footer", "Sound")
            yield self.driver.find_element(By.ID, "screen")
        finally:
            self.driver.switch_to.default_content()
