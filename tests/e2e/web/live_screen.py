"""The page's canvas, as a user sees it and touches it."""

import base64

from selenium.webdriver import ActionChains

PIXELS = """const screen = document.getElementById("screen");
    const pixels = (...box) => screen.getContext("2d").getImageData(...box).data;"""


class LiveScreen:
    """Waits for the first picture. Points are pixels of the picture, as in screen.pixel."""

    def __init__(self, page):
        self.page = page
        self.canvas = page.find("canvas#screen")
        page.wait(lambda: page.js(PIXELS + "return pixels(0, 0, 1, 1)[3]"), "the first picture")

    def actions(self):
        return ActionChains(self.page.driver, duration=0)

    def point_at(self, x, y):
        """Returns actions that begin by moving the mouse there."""
        left, top = self.page.js(
            PIXELS
            + """const [x, y] = arguments, box = screen.getBoundingClientRect();
            const { width, height } = screen;
            return [(x / width - 0.5) * box.width, (y / height - 0.5) * box.height];""",
            x,
            y,
        )
        return self.actions().move_to_element_with_offset(self.canvas, round(left), round(top))

    def click(self, x=320, y=240):
        self.point_at(x, y).click().perform()

    def choose(self, menu, text):
        """Chooses from one of the menus beside the picture, and gives the canvas the keys again."""
        self.page.find(f"select[aria-label={menu}]").send_keys(text)
        self.page.js("arguments[0].focus()", self.canvas)

    def drop(self, name, contents):
        self.page.js(
            """const [name, text] = arguments, dataTransfer = new DataTransfer();
            const bytes = Uint8Array.from(atob(text), (character) => character.charCodeAt(0));
            dataTransfer.items.add(new File([bytes], name));
            document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));""",
            name,
            base64.b64encode(contents).decode(),
        )

    def rgb(self):
        """The whole picture, with three bytes for each pixel."""
        return base64.b64decode(
            self.page.js(
                PIXELS
                + """const all = pixels(0, 0, screen.width, screen.height);
                let text = "";
                all.forEach((byte, i) => i % 4 < 3 && (text += String.fromCharCode(byte)));
                return btoa(text);"""
            )
        )

    def watch(self, x, y, width, height):
        """Returns a function that says whether any picture since has differed in that area."""
        number = self.page.js(
            PIXELS
            + """const box = [...arguments], first = pixels(...box).join();
            const number = (window.changedAreas ??= []).push(false) - 1;
            screen.addEventListener("picture", () => {
                changedAreas[number] ||= pixels(...box).join() !== first;
            });
            return number;""",
            x,
            y,
            width,
            height,
        )
        return lambda: self.page.js("return changedAreas[arguments[0]]", number)
