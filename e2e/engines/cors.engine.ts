import fc from "fast-check";
import { build, runnerImport } from "vite";
import { serve } from "../servers/cors.mjs";
import { listen } from "../support/listen";
import "../support/seed";
import { expect, test as base, User } from "./user";

const RUNS = Number(process.env.RUNS ?? 20);
const NAMES = [
  "Content-Type",
  "Authorization",
  "Mcp-Session-Id",
  "MCP-Protocol-Version",
  "Mcp-Method",
  "Last-Event-ID",
];

/** What the real headers may show, where a page can see only the effect. Any other finding must be the same for both. */
const CAUSES = {
  "cors/origin-blocked": [
    "no-allow-origin",
    "origin-mismatch",
    "multiple-origins",
    "missing-on-error",
    "wildcard-with-credentials",
    "credentials-not-allowed",
  ],
  "cors/credentials-not-allowed": ["wildcard-with-credentials", "header-not-allowed"],
  "cors/preflight-rejected": ["invalid-list", "header-not-allowed"],
  "cors/method-not-allowed": ["missing-on-response"],
  "cors/missing-on-response": ["missing-on-error"],
};

const test = base.extend({
  async tab({ driver, playwright, launchOptions }, provide) {
    if (driver) return provide(new User(driver));
    const browser = await playwright.chromium.launch(launchOptions);
    const page = await browser.newPage();
    await provide({ open: (url) => page.goto(url), evaluate: (code, argument) => page.evaluate(code, argument) });
    await browser.close();
  },
});

/** Few faults at a time, since the first one that a browser meets hides the rest. */
const mostly = (good, ...others) =>
  fc.oneof({ weight: 4, arbitrary: fc.constant(good) }, { weight: 1, arbitrary: fc.constantFrom(...others) });

function setups(origin) {
  const all = [...NAMES, "Mcp-Name"];
  return fc.record({
    allowed: mostly(
      origin,
      "*",
      "*",
      "*",
      ` ${origin} `,
      `${origin}/`,
      origin.toUpperCase(),
      [origin, origin],
      "null",
      undefined,
    ),
    headers: fc.oneof(
      mostly(all, [...all, "a b"], [...all, '"x"'], [all.join(" ")], ["mcp-*", ...all.slice(0, 2)]),
      fc.constantFrom(
        ["*"],
        ["*", "authorization"],
        ["", ...all, ""],
        all.map((name) => `\t${name.toUpperCase()}`),
      ),
      fc.constantFrom(all, ...NAMES.map((name) => all.filter((other) => other !== name))),
    ),
    methods: mostly(
      "GET, POST, DELETE",
      "DELETE",
      "*",
      "delete",
      "GET, POST",
      "GET DELETE",
      ",DELETE,",
      "",
      "DELETE, a b",
    ),
    expose: mostly(
      "Mcp-Session-Id, WWW-Authenticate",
      "*",
      "",
      "mcp-session-id",
      "mcp-session-id,,www-authenticate,",
      "mcp-session-id www-authenticate",
      "a b, mcp-session-id, www-authenticate",
      ["mcp-session-id", "www-authenticate"],
    ),
    preflightStatus: mostly(204, 200, 200, 299, 304, 401, 405),
    allowCredentials: mostly("true", "True", "false", ["true", "true"]),
    bare: mostly(undefined, 202, "GET", "DELETE"),
    bareErrors: mostly(false, true),
    stream: fc.constantFrom(undefined, "greets"),
    token: fc.boolean(),
    cookies: mostly(false, true, true),
  });
}

/** Runs in the page: all that a client does, in the browser's own `fetch`. Gives the steps that the browser stopped. */
async function stoppedSteps({ url, credentials, headers: own, hasStream }) {
  const stopped = [];
  async function send(step, method, headers, body?) {
    const end = new AbortController();
    const init = { method, headers, body: JSON.stringify(body), signal: end.signal };
    const answer = await fetch(url, { ...init, credentials: credentials ? "include" : "omit" }).catch(() => {});
    if (!answer) stopped.push(step);
    end.abort();
    return answer?.headers;
  }
  const signed = Object.fromEntries(own);
  const type = { "content-type": "application/json" };
  const post = (step, more) => send(step, "POST", { ...type, ...signed, ...more }, { id: 1, method: "ping" });
  const first = await send("initialize", "POST", { ...type, ...signed }, { id: 1, method: "initialize" });
  if (!first) return stopped;
  if (!first.has("mcp-session-id")) stopped.push("reading Mcp-Session-Id");
  for (const name of ["Mcp-Session-Id", "MCP-Protocol-Version", "Mcp-Method"]) await post(name, { [name]: "x" });
  const session = { ...signed, "mcp-session-id": "x", "mcp-protocol-version": "2025-11-25" };
  await send("notifying", "POST", { ...type, ...session }, { method: "notifications/initialized" });
  await send("GET", "GET", session);
  if (hasStream) await post("Last-Event-ID", { "last-event-id": "1" });
  await send("DELETE", "DELETE", session);
  if (own.length > 0 && (await send("the 401", "POST", type, {}))?.has("www-authenticate") === false)
    stopped.push("reading WWW-Authenticate");
  return stopped;
}

const errorsIn = (findings) => findings.filter(({ severity }) => severity === "error").map(({ id }) => id);

const refusedHeadersIn = (findings) =>
  NAMES.filter((name) => findings.some(({ id, fix }) => id === "cors/header-not-allowed" && fix.includes(name)));

async function servePage() {
  const lib = { entry: "e2e/engines/page-doctor.ts", formats: ["iife"], name: "doctor" };
  const [{ output }] = await build({ configFile: false, logLevel: "error", build: { lib, write: false } });
  return listen((req, res) =>
    req.url === "/doctor.js"
      ? res.writeHead(200, { "content-type": "text/javascript; charset=utf-8" }).end(output[0].code)
      : res.writeHead(200, { "content-type": "text/html" }).end('<script src="doctor.js"></script>'),
  );
}

test("on random CORS set-ups, both doctors predict what the browser does", async ({ tab, started }, info) => {
  test.setTimeout(info.timeout + RUNS * 1000);
  const table = {};
  const server = await started(listen(serve(table)));
  const { url: origin } = await started(servePage());
  await tab.open(origin);
  const { module } = await runnerImport("./e2e/engines/command-doctor.ts");
  const verdicts = new Set();
  for (const [index, setup] of fc.sample(setups(origin), RUNS).entries()) {
    const extra = { "access-control-allow-credentials": setup.allowCredentials };
    table[index] = { ...setup, origin: () => setup.allowed, extra };
    const headers = setup.token ? [["Authorization", "Bearer let-me-in"]] : [];
    const visit = { url: `${server.url}/${index}`, origin, credentials: setup.cookies, headers, patienceMs: 20_000 };
    const stopped = await tab.evaluate(stoppedSteps, { ...visit, hasStream: Boolean(setup.stream) });
    const page = await tab.evaluate(async (one) => (await window.doctor(one)).findings, visit);
    const command = (await module.doctor(visit)).findings;
    const about = JSON.stringify({ setup, stopped });
    for (const findings of [page, command]) {
      expect.soft(errorsIn(findings).length > 0, about).toBe(stopped.length > 0);
      // Once the first request is stopped, the browser shows nothing of the rest.
      if (stopped[0] !== "initialize")
        expect.soft(stopped, about).toEqual(expect.arrayContaining(refusedHeadersIn(findings)));
    }
    const proved = errorsIn(command);
    const isBorneOut = (id) =>
      [id, ...(CAUSES[id] ?? []).map((cause) => `cors/${cause}`)].some((one) => proved.includes(one));
    expect
      .soft(
        errorsIn(page).filter((id) => !isBorneOut(id)),
        about,
      )
      .toEqual([]);
    verdicts.add(stopped.length > 0);
  }
  expect(verdicts.size).toBe(2);
});

test("the page's doctor says when only the cookies are in the way", async ({ tab, started }) => {
  const server = await started(listen(serve({ mcp: { origin: () => "*" } })));
  const { url: origin } = await started(servePage());
  await tab.open(origin);
  const visit = { url: `${server.url}/mcp`, origin, credentials: true, headers: [], patienceMs: 20_000 };
  const findings = await tab.evaluate(async (one) => (await window.doctor(one)).findings, visit);
  expect(errorsIn(findings)).toEqual(["cors/credentials-not-allowed"]);
});
