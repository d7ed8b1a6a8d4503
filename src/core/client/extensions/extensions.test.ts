import { expect, onTestFinished, test } from "vitest";
import { startModernServer } from "../../../../e2e/servers/modern";
import { startEverything } from "../../../../e2e/servers/everything";
import { callTool, started } from "../../../../e2e/support/session";
import { MODERN_REVISION, reserved } from "../../base/spec/revisions";
import { readMessage } from "../../trace/messages";
import { directNetwork } from "../../transport/direct";
import { Session } from "../session";
import { DEFAULT_CONFIG } from "../settings/config";
import { EXTENSIONS } from ".";
import { apps } from "./apps";
import { clientCredentials, enterprise } from "./authorization";
import { skills } from "./skills";
import { tasks } from "./tasks";

async function connect(address, protocol, extensions) {
  const session = new Session(undefined, false, extensions);
  onTestFinished(() => session.disconnect());
  await session.connect({ ...DEFAULT_CONFIG, address, protocol }, directNetwork);
  return session;
}

const paramsOf = (exchange) => readMessage(exchange.request).params;

/** Those of a sign-in are declared only with their grant, and skills only by servers. */
const USUAL = EXTENSIONS.filter((extension) => ![clientCredentials, enterprise, skills].includes(extension));

test.each(USUAL.map(({ id }) => id))("without %s, a session calls and declares only the others", async (id) => {
  const others = USUAL.filter((extension) => extension.id !== id);
  const session = await connect((await started(startModernServer())).url, MODERN_REVISION, others);
  const { result, exchange } = await callTool(session, "echo", { message: "hi" });
  expect(result.content[0].text).toContain("hi");
  const { extensions } = paramsOf(exchange)._meta[reserved("clientCapabilities")];
  expect(Object.keys(extensions)).toEqual(others.map((extension) => extension.id));
});

test("a legacy handshake declares tasks and apps only if the session has them", async () => {
  const { url } = await started(startEverything("streamableHttp"));
  async function declaredWith(extensions) {
    const session = await connect(url, "2025-11-25", extensions);
    expect((await callTool(session, "echo", { message: "hi" })).result.content[0].text).toBe("Echo: hi");
    const handshake = session.trace.log.exchanges.find(({ method }) => method === "initialize");
    return Object.keys(paramsOf(handshake).capabilities).join();
  }
  expect(await declaredWith([tasks, apps])).toBe("roots,sampling,elicitation,tasks,extensions");
  expect(await declaredWith([apps])).toBe("roots,sampling,elicitation,extensions");
  expect(await declaredWith([])).toBe("roots,sampling,elicitation");
});
