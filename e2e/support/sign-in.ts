import { onTestFinished } from "vitest";
import { DEFAULT_OAUTH } from "../../src/core/client/settings/oauth";
import { signInSteps } from "../../src/core/client/auth/steps";
import { DEFAULT_CONFIG } from "../../src/core/client/settings/config";
import { Session } from "../../src/core/client/session";
import { directNetwork } from "../../src/core/transport/direct";
import { startOAuth } from "../servers/oauth";
import { browse } from "./browse";
import { started } from "./session";

/** Starts a protected server with these options, and signs in to it. */
export const signIn = async (options = {}, ...rest) => signInTo(await started(startOAuth(options)), ...rest);

/** Connects as a user who approves every sign-in. */
export async function signInTo(server, oauth = {}, settings = {}, network = directNetwork) {
  const session = new Session();
  onTestFinished(() => session.disconnect());
  const shown = [];
  session.auth.front = {
    redirectUri: "http://127.0.0.1/callback",
    async authorize(url) {
      shown.push(url.searchParams);
      if (server.idp) return (await browse(url, this.redirectUri)).searchParams;
      return new URL((await network.fetch(url.href, { redirect: "manual" })).headers.get("location")).searchParams;
    },
  };
  const config = { ...DEFAULT_CONFIG, address: server.url, oauth: { ...DEFAULT_OAUTH, ...oauth }, ...settings };
  await session.connect(config, network);
  const auth = () => session.auth.state.getState();
  const steps = () => signInSteps(session.trace.log, auth());
  const tried = (title) =>
    steps()
      .find((step) => step.title === title)
      .requests.map(({ request }) => new URL(request.url).pathname);

  /** Connects again with these OAuth settings changed, and gives the status. */
  async function retry(change, others = {}) {
    await session.connect({ ...config, ...others, oauth: { ...config.oauth, ...change } }, network);
    return session.state.getState().status;
  }
  return { ...server, ...session.state.getState(), session, config, shown, auth, steps, tried, retry };
}
