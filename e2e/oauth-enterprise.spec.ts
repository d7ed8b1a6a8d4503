import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { loupe } from "mcp-loupe/server";
import { startOAuth } from "./servers/oauth";
import { signJwt, startEnterprise, TAKES_JWTS } from "./servers/oauth-enterprise";
import { expect, test } from "./support/app";
import { startLoupe } from "./support/bridge";
import { runCli } from "./support/cli";
import { listen } from "./support/listen";
import { selfSigned } from "./support/tls";

test.use({ ignoreHTTPSErrors: true });

test("signs in through an identity provider, shows each step, renews, and stores no secret", async ({
  app,
  page,
  context,
  started,
}) => {
  const server = await started(startEnterprise({ redirectUri: `${app.url}oauth-callback.html` }));
  await app.settings(async (dialog) => {
    await dialog.getByLabel("Grant").selectOption("Enterprise-managed");
    await app.field("Identity provider").fill(server.idp.url);
    await app.field("Provider's client id").fill("sso");
    await app.field("Provider's client secret").fill(server.oauth.idpClientSecret);
    await app.field("Client id").fill("loupe");
  }, "OAuth");
  await app.tryConnect(server.url);
  const [popup] = await Promise.all([context.waitForEvent("page"), app.button("Sign in").click()]);
  await popup.getByLabel("User").fill("ada");
  await popup.getByRole("button").click();
  await expect(app.status).toContainText("Connected");
  await app.section("Authorization");
  await expect(page.getByRole("tree", { name: "ID-JAG claims" })).toContainText("oauth-id-jag+jwt");
  const steps = page.getByRole("list", { name: "Sign-in steps" }).getByRole("listitem");
  await steps.filter({ hasText: "token exchange" }).getByRole("button").click();
  await expect(app.log).toContainText("subject_token=REDACTED");

  await app.button("Refresh the token").click();
  await expect.poll(() => server.as.asked("/token")).toHaveLength(2);
  expect(server.grants()).toEqual(["authorization_code", "token-exchange", "token-exchange"]);
  const lasting = await page.evaluate(() => JSON.stringify(localStorage));
  expect(lasting).toContain(server.idp.url);
  expect(server.secrets().filter((secret) => lasting.includes(secret))).toEqual([]);
});

test("serve gives the page a workload's token, which it renews with and does not store", async ({
  started,
  app,
  page,
  folder,
}) => {
  const server = await started(startOAuth(TAKES_JWTS));
  const token = signJwt({ aud: server.as.issuer, sub: "builder" });
  writeFileSync(join(folder, "token"), token);
  await page.goto((await started(startLoupe([server.url, "--workload-token-file", join(folder, "token")]))).link);
  await expect(app.status).toContainText("Connected");
  server.as.tokens.clear();
  await app.call("read");
  await expect(app.result).toContainText("done");
  await app.section("Authorization");
  await expect(page.getByRole("tree", { name: "Workload token claims" })).toContainText("builder");
  expect(await page.evaluate(() => JSON.stringify([localStorage, sessionStorage, location]))).not.toContain(token);
});

test("a hosted copy signs in with its client document if that fits, and registers otherwise", async ({
  app,
  page,
  started,
  folder,
}) => {
  let handler;
  const host = await started(listen((req, res) => handler(req, res), 0, await selfSigned()));
  const publicUrl = `${host.url}/loupe/`;
  const document = `${publicUrl}client-metadata.json`;
  async function clientWith(options, supported = true) {
    const { url, as } = await started(startOAuth({ metadata: { client_id_metadata_document_supported: supported } }));
    handler = loupe({ url, ...options });
    await page.goto(publicUrl);
    await app.button("Sign in").click();
    await expect(app.status).toContainText("Connected");
    return as.asked("/authorize")[0].form;
  }
  expect((await clientWith({})).client_id).toBe("registered");
  expect((await clientWith({ publicUrl }, false)).client_id).toBe("registered");
  const { client_id, redirect_uri } = await clientWith({ publicUrl });
  const served = await (await page.request.get(client_id)).json();
  expect(served).toMatchObject({ client_id: document, redirect_uris: [redirect_uri] });
  expect((await runCli(["client-metadata", publicUrl, "--out", folder])).code).toBe(0);
  expect(JSON.parse(readFileSync(join(folder, "client-metadata.json"), "utf8"))).toEqual(served);

  expect((await clientWith({ publicUrl: `${host.url}/moved/` })).client_id).toBe("registered");
  await app.section("Authorization");
  await expect(app.finding("oauth/client-document")).toContainText("another URL");
});
