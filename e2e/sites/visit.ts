import { expect } from "../support/app";

/** What `visit` expects on the page that is linked as "More". */
export const morePage = ({ trace, greeter, appServer }) => `# More

<mcp-loupe url="${greeter}" tools="greet"></mcp-loupe>

<mcp-loupe view="log" trace="${trace}" messages="1-5"></mcp-loupe>

<mcp-loupe url="${appServer}" tool="get-time"></mcp-loupe>
`;

/** A reader's way through a site: the recipe's page, the theme switch, a link to another page, and back. */
export async function visit({ app, page }, { url, themeSwitch, greeter, runsApps = true }) {
  const complaints = [];
  page.on("pageerror", (error) => complaints.push(error.message));
  page.on("console", (message) => /hydrat|\[Vue warn]/i.test(message.text()) && complaints.push(message.text()));
  await page.setViewportSize({ width: 1366, height: 1500 });
  // The site's switch must win over the system's choice.
  await page.emulateMedia({ colorScheme: "dark" });
  await page.goto(url);
  await app.run();
  await expect(app.result).toContainText("The sky tonight");
  for (const background of ["rgb(22, 24, 29)", "rgb(255, 255, 255)", "rgb(22, 24, 29)"]) {
    await expect(page.locator(".loupe")).toHaveCSS("background-color", background);
    await themeSwitch.click();
  }

  await page.evaluate(() => (window.isSamePage = true));
  await page.getByRole("link", { name: "More", exact: true }).first().click();
  const [explorer, log, card] = [0, 1, 2].map((index) => page.locator("mcp-loupe").nth(index));
  await app.field("name", explorer).pressSequentially("a/b");
  await app.button("Run", explorer).click();
  await expect(explorer).toContainText("Hello a/b");
  await expect(log.getByRole("listitem")).toHaveCount(5);
  await card.scrollIntoViewIfNeeded();
  await app.button("Run", card).click();
  const view = card.frameLocator("iframe").frameLocator("iframe");
  await expect(runsApps ? view.locator("code").first() : card).toContainText(/\d{4}-\d\d-\d\dT/);

  await page.goBack();
  await expect(app.field("night")).toBeVisible();
  await expect.poll(() => greeter.received.at(-1).verb).toBe("DELETE");
  expect([await page.evaluate(() => window.isSamePage), complaints]).toEqual([true, []]);
}
