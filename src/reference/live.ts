// reference.html: lists a server from the browser, and draws its reference.
import { hasFact } from "../core/base/catalogue/all";
import { Failure, toFailure, type Finding } from "../core/base/finding";
import { declaredLists, listAll } from "../core/client/protocol/lists";
import { Session } from "../core/client/session";
import { DEFAULT_CONFIG, type ServerConfig } from "../core/client/settings/config";
import { unofferedList, type Surface } from "../core/features/compare/surface";
import { parseAccent } from "../core/features/reference/accent";
import { buildReference } from "../core/features/reference/build";
import { pageTitle, referenceBody } from "../core/features/reference/html/page";
import { publicEndpoint } from "../core/features/reference/public-endpoint";
import { Trace } from "../core/trace/trace";
import { directNetwork } from "../core/transport/direct";
import { popupFront } from "../ui/features/auth/popup";
import { askForServer, askToSignIn, showFailure, showWaiting, warnOfGaps } from "./live-states";

const setting = (name: string) =>
  document.querySelector<HTMLMetaElement>(`meta[name="mcp-loupe-${name}"]`)?.content.trim() || undefined;

const session = new Session(new Trace(), false);
session.auth.front = popupFront(new URL("oauth-callback.html", document.baseURI).href);

const isRefusal = ({ id }: Finding) => hasFact(id, "needs-credentials");

async function draw(url: URL, config: ServerConfig, token: string, isCurrent: () => boolean) {
  const { client, server } = session.state.getState();
  if (!client || !server) return;
  const surface: Surface = { server };
  const kinds = declaredLists(server.capabilities);
  const gaps = await Promise.all(
    kinds.map(async (kind) => {
      const listing = await listAll(client, kind);
      surface[kind] = listing.items;
      return listing.isWhole || unofferedList(session.trace, kind) ? [] : listing.findings;
    }),
  );
  if (!isCurrent()) return;
  const refusal = gaps.flat().find(isRefusal);
  if (token && refusal) throw new Failure(refusal);
  const { transport } = server;
  const reference = buildReference({ surface, title: setting("title"), endpoint: publicEndpoint(config), transport });
  const bearer = token || session.auth.state.getState().grant?.tokens.access_token;
  document.title = pageTitle(reference);
  document.body.innerHTML = referenceBody(reference, { url: url.href });
  warnOfGaps(gaps.flat());
  const detail = bearer ? { headers: () => ({ Authorization: `Bearer ${bearer}` }) } : undefined;
  document.dispatchEvent(new CustomEvent("reference-drawn", { detail }));
  // The place that the address names was not there when the page opened.
  document.getElementById(location.hash.slice(1))?.scrollIntoView();
  await session.disconnect();
}

let attempt = 0;

async function load(url: URL, token = "") {
  const own = ++attempt;
  const config: ServerConfig = {
    ...DEFAULT_CONFIG,
    address: url.href,
    auth: token ? { type: "bearer", secret: token } : DEFAULT_CONFIG.auth,
    capabilities: { ...DEFAULT_CONFIG.capabilities, roots: false },
  };
  const signIn = async () => {
    const failure = await session.auth.signIn();
    if (failure) ask(`${failure.message} ${failure.finding.fix}`);
    // A request that was waiting for the sign-in goes on by itself.
    else if (!session.state.getState().client) await load(url);
  };
  const ask = (problem?: string) =>
    askToSignIn(url, problem, { signIn: () => void signIn(), withToken: (given) => void load(url, given) });
  const challenged = () => session.auth.state.getState().challenge !== undefined;

  showWaiting(url);
  await session.connect(config, directNetwork);
  if (own !== attempt) return;
  const { failure } = session.state.getState();
  const refusal = token ? "The server refused that token." : undefined;
  const fail = (finding: Finding) => (challenged() || isRefusal(finding) ? ask(refusal) : showFailure(url, finding));
  if (failure) return fail(failure.finding);
  // Some servers let anybody connect, and ask for a sign-in at the first list.
  const stop = session.auth.state.subscribe(({ challenge }, before) => challenge && !before.challenge && ask(refusal));
  await draw(url, config, token, () => own === attempt)
    .catch((error: unknown) => fail(toFailure(error).finding))
    .finally(stop);
}

const accent = parseAccent(setting("accent") ?? "");
for (const [theme, colour] of Object.entries(accent ?? {}))
  document.documentElement.style.setProperty(`--accent-${theme}`, colour);

const given = setting("url") ?? new URLSearchParams(location.search).get("url");
const url = given ? URL.parse(given, document.baseURI) : null;
if (url && /^(http|ws)s?:$/.test(url.protocol)) void load(url);
else askForServer(given ? "That is not the URL of a server." : undefined);
