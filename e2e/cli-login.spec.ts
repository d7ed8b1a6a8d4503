import { randomUUID } from "node:crypto";
import { mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { json, startMock } from "./servers/mock";
import { startOAuth } from "./servers/oauth";
import { IDP_SECRET, signJwt, startEnterprise, TAKES_JWTS } from "./servers/oauth-enterprise";
import { startOidc } from "./servers/oauth-oidc";
import { browse } from "./support/browse";
import { runCli, startCli } from "./support/cli";
import { expect, test as base } from "./support/fixtures";

const SAMPLE = readFileSync(new URL("samples/logins-v1.json", import.meta.url), "utf8");

const test = base.extend({
  async user({ folder }, provide) {
    const options = { env: { XDG_CONFIG_HOME: folder, MCP_LOUPE_IDP_CLIENT_SECRET: IDP_SECRET } };
    const file = join(folder, "mcp-loupe", "logins.json");
    const read = () => readFileSync(file, "utf8");
    function write(text) {
      mkdirSync(dirname(file), { recursive: true });
      writeFileSync(file, text);
    }
    async function signingIn(...args) {
      const { output, ended } = startCli([...args, "--no-open"], options);
      await expect.poll(() => output.stderr).toMatch(/Sign in at \S+\n/);
      await browse(/Sign in at (\S+)/.exec(output.stderr)[1]);
      const run = await ended;
      expect(run.code, run.stderr).toBe(0);
      return run;
    }
    const run = (...args) => runCli(args, options);
    async function listAtOnce(url, count = 1) {
      const runs = await Promise.all(Array.from({ length: count }, () => run("list", "tools", url)));
      for (const { code, stderr } of runs) expect(code, stderr).toBe(0);
    }
    const spoilToken = () => write(read().replace(/"access_token": ".*?"/, `"access_token": "${randomUUID()}"`));
    await provide({ file, read, write, run, signingIn, listAtOnce, spoilToken });
  },
});

test("keeps a sign-in only on login, privately, for that server alone, until logout", async ({ started, user }) => {
  const { url, as, mcp } = await started(startOAuth());
  await user.signingIn("list", "tools", url);
  expect(() => statSync(dirname(user.file))).toThrow("ENOENT");

  const { stdout, stderr } = await user.signingIn("login", url);
  expect(stdout + stderr).not.toContain("-MARK");
  if (process.platform !== "win32")
    expect([user.file, dirname(user.file)].map((path) => statSync(path).mode & 0o777)).toEqual([0o600, 0o700]);
  await user.listAtOnce(url);
  const before = mcp.received.length;
  await user.run("list", "tools", new URL("/other", url).href);
  expect(new Set(mcp.received.slice(before).map(({ headers }) => headers.authorization))).toEqual(new Set([undefined]));
  expect((await user.run("list", "tools", "--scope", "other", url)).code).toBe(3);

  await user.signingIn("call", "write", url);
  expect((await user.run("call", "write", url)).code).toBe(0);

  const { tokens } = JSON.parse(user.read()).servers[url].grant;
  expect(JSON.parse((await user.run("logout", "--json", url)).stdout)).toMatchObject({ revoked: true });
  expect(as.asked("/revoke").map(({ form }) => form.token)).toEqual([tokens.refresh_token, tokens.access_token]);
  expect(user.read()).not.toContain("-MARK");
  expect(readdirSync(dirname(user.file))).toEqual(["logins.json"]);
  expect(await user.run("logout", url)).toMatchObject({ code: 0, stdout: expect.stringContaining("No sign-in") });
});

test("commands that run at once spend a rotating token once, with the settings of login", async ({ started, user }) => {
  const COMMANDS = 4;
  let allRefused;
  const refusals = new Promise((resolve) => (allRefused = resolve));
  const stale = new Set();
  const { url, as } = await started(
    startOAuth({
      secret: "hush",
      needsResource: false,
      on: { token: ({ form, refuse }) => form.resource && refuse("invalid_target") },
      gateway({ headers, method, res }) {
        const token = headers.authorization?.split(" ")[1];
        if (token && !as.tokens.has(token) && method && stale.add(res).size === COMMANDS) allRefused();
      },
      async sendTokens(res, body, { form, asked }) {
        if (!form.refresh_token) return json(res, body);
        const refresh_token = randomUUID();
        as.refreshTokens.delete(form.refresh_token);
        as.refreshTokens.set(refresh_token, asked);
        // Every command has read the old tokens before the first gets new ones.
        await refusals;
        return json(res, { ...body, refresh_token });
      },
    }),
  );
  await user.signingIn("login", url, "--client-id", "mine", "--client-secret", "hush", "--omit-resource", as.issuer);
  const refreshes = () => as.asked("/token").filter(({ form }) => form.refresh_token).length;
  as.tokens.clear();
  await user.listAtOnce(url, COMMANDS);
  expect(refreshes()).toBe(1);
  as.tokens.clear();
  await user.listAtOnce(url);
  expect(refreshes()).toBe(2);

  as.tokens.clear();
  as.refreshTokens.clear();
  expect((await user.run("list", "tools", url)).code).toBe(3);
});

test("a real provider, which ends a grant whose token is spent twice, keeps it", async ({ started, user }) => {
  const { url } = await started(startOidc());
  await user.signingIn("login", url, "--oauth-param", "prompt=consent");
  const refreshToken = () => JSON.parse(user.read()).servers[url].grant.tokens.refresh_token;
  for (const count of [4, 1]) {
    const before = refreshToken();
    user.spoilToken();
    await user.listAtOnce(url, count);
    expect(refreshToken()).not.toBe(before);
  }
  const copy = user.read();
  expect((await user.run("logout", url)).stdout).toContain("are revoked");
  user.write(copy);
  user.spoilToken();
  expect((await user.run("list", "tools", url)).code).toBe(3);
});

test("keeps client credentials, and forgets tokens that cannot be revoked", async ({ started, user }) => {
  const { url, as } = await started(startOAuth({ on: { revoke: ({ refuse }) => refuse("server_error", "", 500) } }));
  expect((await user.run("login", url, "--client-credentials", "--client-id", "ci")).code).toBe(0);
  as.tokens.clear();
  await user.listAtOnce(url);
  await user.listAtOnce(url);
  expect(as.asked("/token")).toHaveLength(2);
  expect(await user.run("logout", url)).toMatchObject({ code: 1, stdout: expect.stringContaining("could not be") });
  expect(JSON.parse(user.read()).servers).toEqual({});
});

test("keeps a sign-in at an identity provider, whose refresh token commands take turns to spend", async ({
  started,
  user,
}) => {
  const { url, as, idp, grants, received } = await started(startEnterprise({ idTokenSeconds: 20 }));
  const flags = ["--idp", idp.url, "--idp-client-id", "sso", "--client-id", "loupe", "--oauth-param", "prompt=consent"];
  await user.signingIn("login", url, ...flags);
  as.tokens.clear();
  await user.listAtOnce(url, 2);
  expect(grants()).toEqual(["authorization_code", "token-exchange", "refresh_token", "token-exchange"]);
  expect((await user.run("logout", url)).code).toBe(0);
  expect(received.at(-1).path).toBe("/token/revocation");
});

test("reads a workload's file anew for each token, and keeps only its path", async ({ started, user, folder }) => {
  const file = join(folder, "token");
  const tokens = [];
  const rotate = () => writeFileSync(file, `\ufeff${tokens[tokens.push(signJwt({ aud: as.issuer })) - 1]}\r\n`);
  function gateway({ method }) {
    if (method !== "tools/list" || tokens.length > 1) return;
    rotate();
    as.tokens.clear();
  }
  const { url, as } = await started(startOAuth({ ...TAKES_JWTS, gateway }));
  rotate();
  expect((await user.run("list", "tools", url, "--workload-token-file", file)).code).toBe(0);
  rotate();
  expect((await user.run("login", url, "--workload-token-file", file)).code).toBe(0);
  expect(user.read()).not.toContain(tokens[2]);
  rotate();
  user.write(
    readFileSync("e2e/samples/logins-v2.json", "utf8")
      .replaceAll("https://mcp.example/mcp", url)
      .replace('"/var/run/token"', JSON.stringify(file)),
  );
  await user.listAtOnce(url);
  expect(as.asked("/token").map(({ form }) => form.assertion)).toEqual(tokens);
});

test("takes a JWT from a variable, and prints or records none that is refused", async ({ started, folder }) => {
  const { url, as, idp, policy, idToken, secrets } = await started(startEnterprise());
  const workloadToken = signJwt({ aud: as.issuer, exp: 1 });
  const env = {
    MCP_LOUPE_ID_TOKEN: idToken(),
    MCP_LOUPE_IDP_CLIENT_SECRET: IDP_SECRET,
    MCP_LOUPE_WORKLOAD_TOKEN: workloadToken,
  };
  const enterprise = ["--idp", idp.url, "--idp-client-id", "sso", "--client-id", "loupe"];
  const record = join(folder, "run.mcp.jsonl");
  policy.claims = { exp: 1 };
  for (const flags of [enterprise, ["--workload-identity"]]) {
    const { code, stdout, stderr } = await runCli(["list", "tools", url, "--json", "--record", record, ...flags], {
      env,
    });
    expect([code, stderr]).toEqual([3, expect.stringContaining(`authorization server ${as.issuer} refused`)]);
    const written = stdout + stderr + readFileSync(record, "utf8");
    expect([...secrets(), workloadToken.split(".")[2]].filter((secret) => written.includes(secret))).toEqual([]);
    rmSync(record);
  }
  const wrong = [
    ["--workload-identity"],
    ["--workload-token-file", record],
    enterprise.slice(0, 4),
    enterprise.slice(2),
  ];
  const runs = await Promise.all(wrong.map((flags) => runCli(["list", "tools", url, ...flags])));
  expect(runs.map(({ code }) => code)).toEqual([2, 2, 2, 2]);
});

test("opens the sample, and leaves a newer or damaged file as it is", async ({ started, user }) => {
  const { url, as } = await started(startOAuth());
  as.refreshTokens.set("sample-refresh", { resource: url });
  user.write(SAMPLE.replaceAll("https://mcp.example/mcp", url).replaceAll("https://issuer.example", as.issuer));
  await user.listAtOnce(url);

  const open = await started(startMock());
  for (const [text, why] of [
    [SAMPLE.replace('"version": 1', '"version": 3'), "version 3"],
    [SAMPLE.slice(0, 200), "not JSON"],
    [SAMPLE.replace('"sample-access"', "1"), "access_token"],
  ]) {
    user.write(text);
    const runs = await Promise.all([
      user.run("login", url),
      user.run("logout", url),
      user.run("list", "tools", open.url),
    ]);
    expect(runs).toMatchObject([2, 2, 0].map((code) => ({ code, stderr: expect.stringContaining(why) })));
    expect(user.read()).toBe(text);
  }
});
