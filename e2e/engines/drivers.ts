// Starts the system's browsers through WebDriver. Playwright drives only builds of its own of these two.
import { existsSync } from "node:fs";
import { WebDriver } from "selenium-webdriver";
import { Executor, HttpClient } from "selenium-webdriver/http/index.js";
import { DriverService } from "selenium-webdriver/remote/index.js";
import { findFreePort } from "selenium-webdriver/net/portprober.js";

const GECKODRIVER = ".cache/programs/conda/bin/geckodriver";

const ENGINES = {
  webkit: { program: "WebKitWebDriver", capabilities: {} },
  firefox: {
    program: existsSync(GECKODRIVER) ? GECKODRIVER : "geckodriver",
    capabilities: { "moz:firefoxOptions": { args: ["-headless"] } },
  },
};

/** `home` takes all that the browser stores. */
export async function startBrowser(engine: string, home: string) {
  const { program, capabilities } = ENGINES[engine];
  const port = await findFreePort();
  const { PATH, DISPLAY, XAUTHORITY } = process.env;
  const env = {
    PATH,
    DISPLAY,
    XAUTHORITY,
    HOME: home,
    TMPDIR: home,
    LANG: "C.UTF-8",
    WEBKIT_DISABLE_COMPOSITING_MODE: "1",
  };
  const service = new DriverService(program, { port, args: [`--port=${port}`], hostname: "127.0.0.1", env });
  const executor = new Executor(new HttpClient(await service.start()));
  const driver = WebDriver.createSession(executor, capabilities, () => service.kill());
  await driver.manage().window().setRect({ width: 1366, height: 860 });
  return driver;
}
