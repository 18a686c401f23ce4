"""Chromium and Firefox, driven by Selenium. They open local files, and reach no network."""

import shutil

from tests.tools import need, need_module

CHROMIUM_FLAGS = [
    "--headless",
    "--no-sandbox",  # which does not start as root, as in a container
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--host-resolver-rules=MAP * ~NOTFOUND",
]
FIREFOX_PREFERENCES = {
    "network.dns.disabled": True,
    "network.proxy.type": 0,
    "network.captive-portal-service.enabled": False,
    "network.connectivity-service.enabled": False,
    "dom.push.connection.enabled": False,
    "dom.ipc.processPrelaunch.enabled": False,
    "browser.newtabpage.enabled": False,
    "browser.region.update.enabled": False,
    "datareporting.policy.dataSubmissionEnabled": False,
    "media.gmp-manager.updateEnabled": False,
}
WATCH = """() => {
    window.troubles = [];
    addEventListener("error", (event) => troubles.push(event.message));
    addEventListener("securitypolicyviolation", (event) => troubles.push(event.violatedDirective));
}"""


def start(name, dark=False):
    """Each driver is named by its path, so Selenium looks for none."""
    need_module("selenium")
    from selenium import webdriver

    if name == "chromium":
        need("chromium", "chromedriver")
        options, kind = webdriver.ChromeOptions(), webdriver.Chrome
        options.binary_location = shutil.which("chromium")
        service = webdriver.ChromeService(shutil.which("chromedriver"))
        for flag in (*CHROMIUM_FLAGS, f"--blink-settings=preferredColorScheme={int(not dark)}"):
            options.add_argument(flag)
    else:
        need("firefox-esr", "geckodriver")
        options, kind = webdriver.FirefoxOptions(), webdriver.Firefox
        options.binary_location = shutil.which("firefox-esr")
        service = webdriver.FirefoxService(shutil.which("geckodriver"))
        options.add_argument("--headless")
        for key, value in FIREFOX_PREFERENCES.items():
            options.set_preference(key, value)
        options.set_preference("layout.css.prefers-color-scheme.content-override", int(not dark))
    options.enable_bidi = True
    return Browser(kind(options=options, service=service))


class Browser:
    """One tab. Clicks and keys are the browser's own events, not a script's."""

    def __init__(self, driver):
        self.driver, self.tab = driver, driver.current_window_handle
        driver.script.pin(WATCH)

    def open(self, page, address="", size=(1280, 720)):
        self.resize(*size)
        self.driver.get("about:blank")
        self.driver.get(page.as_uri() + address)
        return self

    def resize(self, width, height):
        viewport = {"width": width, "height": height}
        self.driver.browsing_context.set_viewport(context=self.tab, viewport=viewport)

    def run(self, script, *arguments):
        return self.driver.execute_script(script, *arguments)

    def texts(self, selector):
        found = "[...document.querySelectorAll(arguments[0])]"
        return self.run(f"return {found}.map((node) => node.textContent.trim())", selector)

    def text(self, selector):
        (text,) = self.texts(selector)
        return text

    def click(self, selector, text="", index=0):
        found = "[...document.querySelectorAll(arguments[0])]"
        script = f"return {found}.filter((node) => node.textContent.includes(arguments[1]))"
        self.run(script, selector, text)[index].click()

    def press(self, *keys):
        from selenium.webdriver import ActionChains, Keys

        ActionChains(self.driver).send_keys(*(getattr(Keys, key, key) for key in keys)).perform()

    def troubles(self):
        """The script's errors, what the page's policy refused, and all that it loaded."""
        return self.run("return [...troubles, ...performance.getEntriesByType('resource')]")
