"""What a user does on the web page, and ways to read what its views show."""

from selenium.webdriver import ActionChains
from selenium.webdriver.common.by import By


def open_view(page, name):
    page.find(f"[aria-controls=view-{name}]").click()


def button(page, label):
    """Waits for the button that has this text or this label."""
    path = f'//button[normalize-space()="{label}" or @aria-label="{label}"]'
    return page.wait(lambda: page.driver.find_elements(By.XPATH, path), label)[0]


def press(page, *keys):
    """Sends keys to whatever has the focus."""
    page.driver.switch_to.active_element.send_keys(*keys)


def command(page, line):
    page.find("#command-line input").send_keys(line + "\n")


def texts(page, selector):
    script = "return [...document.querySelectorAll(arguments[0])].map((e) => e.textContent)"
    return page.js(script, selector)


def rows(page, selector):
    """The text of each child of each element that matches and is not hidden."""
    script = """return [...document.querySelectorAll(arguments[0])].filter((row) => !row.hidden)
        .map((row) => [...row.children].map((cell) => cell.textContent))"""
    return page.js(script, selector)


def wait_until_equal(page, read, expected):
    """Waits for read() to give a value. A failure shows the last one that it gave."""
    try:
        page.wait(lambda: read() == expected)
    except AssertionError:
        last = read()
        assert last == expected, f"{last} is not {expected}"


def point_at(page, selector, across, down):
    """Starts a chain of actions with the mouse at these fractions of an element's size."""
    element = page.find(selector)
    script = "const box = arguments[0].getBoundingClientRect(); return [box.width, box.height]"
    width, height = page.js(script, element)
    offset = round((across - 0.5) * width), round((down - 0.5) * height)
    return ActionChains(page.driver, duration=0).move_to_element_with_offset(element, *offset)


def colour_at(page, canvas, x, y):
    script = """const [r, g, b] = document.querySelector(arguments[0]).getContext("2d")
        .getImageData(arguments[1], arguments[2], 1, 1).data; return r << 16 | g << 8 | b"""
    return page.js(script, canvas, x, y)


def record_calls(page):
    """Returns a function that gives the methods which the page has called since it last did."""
    page.js(
        """const send = WebSocket.prototype.send;
        window.called = [];
        WebSocket.prototype.send = function (text) {
            window.called.push(JSON.parse(text).method);
            send.call(this, text);
        };"""
    )
    return lambda: page.js("return window.called.splice(0)")
