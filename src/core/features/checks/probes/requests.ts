import { declaredLists, declaresList, listAll, LISTS } from "../../../client/protocol/lists";
import { printJson, briefJson } from "../../../json/print";
import { asArray, asString, at, isObject, type JsonObject } from "../../../json/value";
import { isModern, LEGACY_REVISIONS, reserved } from "../../../base/spec/revisions";
import { sleep } from "../../../base/wait";
import type { ProbeConnection, ProbeTarget } from "./connection";
import {
  initializeParams,
  needsCapability,
  NO_SUCH_NAME,
  Inconclusive,
  NotApplicable,
  UNKNOWN_REVISION,
  unexpected,
  withVersion,
  type Probe,
} from "./probe";

const BATCH_PATIENCE_MS = 2000;

const listsOf = ({ server }: ProbeTarget) => declaredLists(server.capabilities).map((kind) => LISTS[kind]);
const needsList = (target: ProbeTarget) => listsOf(target).length === 0 && "The server declares nothing to list.";

async function toolNames({ client }: ProbeConnection, signal: AbortSignal): Promise<string[]> {
  const { items, findings } = await listAll(client, "tools", signal);
  if (findings[0]) throw new Inconclusive(findings[0].message);
  return items.map(({ name }: JsonObject) => asString(name) ?? "");
}

const sameNames = (a: string[], b: string[]) => printJson(a.toSorted()) === printJson(b.toSorted());

/** Probes that any transport can carry. */
export const REQUEST_PROBES: Probe[] = [
  {
    id: "probe/ping",
    async run({ shared }) {
      const { result, error } = await (await shared()).ask("ping");
      const isEmpty = isObject(result) && Object.keys(result).every((key) => key === "_meta");
      return !isEmpty && `A ping got ${briefJson(result ?? error)}.`;
    },
    fix: "Answer ping with the result {}.",
  },
  {
    id: "probe/negotiation",
    async run({ fresh }) {
      const { result, error } = await (await fresh()).askBare("initialize", initializeParams(UNKNOWN_REVISION));
      // The specification's own example of an error is this refusal.
      if (asArray(at(error, "data", "supported")).length > 0) return false;
      const offered = asString(at(result, "protocolVersion"));
      if (offered === UNKNOWN_REVISION) return `The server agreed to the revision ${offered}, which does not exist.`;
      if (offered === undefined)
        return `An unknown revision got ${briefJson(result ?? error)}, and no offer of another.`;
      const echoed = at(
        (await (await fresh()).askBare("initialize", initializeParams(offered))).result,
        "protocolVersion",
      );
      return (
        echoed !== offered &&
        `The server offers ${briefJson(offered)}, but when asked for that its revision is ${briefJson(echoed)}.`
      );
    },
    fix: "Echo a revision that the server supports, and answer any other with its latest.",
  },
  {
    id: "probe/cursor",
    needs: needsList,
    async run(context) {
      const connection = await context.shared();
      let paged: string | undefined;
      for (const { method } of listsOf(context))
        if (!paged && asString(at((await connection.ask(method, {})).result, "nextCursor"))) paged = method;
      const method = paged ?? listsOf(context)[0]?.method ?? "";
      const reply = await connection.ask(method, { cursor: NO_SUCH_NAME });
      const fault = unexpected(reply, { code: -32602 }, `${method} with an invalid cursor`);
      return fault && !paged
        ? { advice: fault, reason: "The list has one page, so no client has a cursor to send." }
        : fault;
    },
    fix: "Refuse a cursor that the server did not give out with -32602.",
  },
  {
    id: "probe/log-level",
    needs: needsCapability("logging"),
    async run({ shared, revision }) {
      const connection = await shared();
      const reply = await (isModern(revision)
        ? connection.ask("server/discover", { _meta: { [reserved("logLevel")]: NO_SUCH_NAME } })
        : connection.ask("logging/setLevel", { level: NO_SUCH_NAME }));
      const fault = unexpected(reply, { code: -32602 }, "An invalid log level");
      const reason = "The level is refused all the same, and that code is the official TypeScript SDK's.";
      return fault && reply.code === -32603 ? { advice: fault, reason } : fault;
    },
    fix: "Refuse an unknown level with -32602.",
  },
  {
    id: "probe/unknown-prompt",
    needs: needsCapability("prompts"),
    run: async ({ shared }) =>
      unexpected(
        await (await shared()).ask("prompts/get", { name: NO_SUCH_NAME }),
        { code: -32602 },
        "An unknown prompt",
      ),
    fix: "Refuse an unknown name with -32602.",
  },
  {
    id: "probe/missing-resource",
    needs: needsCapability("resources"),
    async run({ shared, revision }) {
      const reply = await (await shared()).ask("resources/read", { uri: `${NO_SUCH_NAME}://resource` });
      const fault = unexpected(reply, { code: isModern(revision) ? -32602 : -32002 }, "A missing resource");
      const reason = "That is the official TypeScript SDK's answer, and the one that 2026-07-28 asks for.";
      return fault && reply.code === -32602 ? { advice: fault, reason } : fault;
    },
    fix: "Answer with -32002 up to 2025-11-25, and with -32602 from 2026-07-28.",
  },
  {
    id: "probe/unknown-skill",
    needs: ({ server }) => !declaresList(server.capabilities, "skills") && "The server does not declare skills.",
    async run({ shared }) {
      const reply = await (await shared()).ask("skills/get", { uri: `skill://${NO_SUCH_NAME}/SKILL.md` });
      return unexpected(reply, { code: -32602 }, "An unknown skill");
    },
    fix: "Refuse skills/get with -32602 for a URI that is no skill of yours.",
  },
  {
    id: "probe/discover",
    async run({ shared, revision }) {
      const { result, error } = await (await shared()).ask("server/discover", {});
      const works = asArray(at(result, "supportedVersions")).includes(revision) && isObject(at(result, "capabilities"));
      return !works && `server/discover got ${briefJson(result ?? error)}.`;
    },
    fix: "Answer with supportedVersions and capabilities.",
  },
  {
    id: "probe/unknown-revision",
    async run({ fresh }) {
      const reply = await (await fresh()).ask("server/discover", withVersion("2999-01-01"));
      const fault = unexpected(reply, { status: 400, code: -32022 }, "An unknown revision");
      return (
        fault ||
        (asArray(at(reply.error, "data", "supported")).length === 0 && "The error -32022 lists no supported revision.")
      );
    },
    fix: "Refuse it with -32022, and list the server's revisions in data.supported.",
  },
  {
    id: "probe/missing-meta",
    run: async ({ shared, revision }) =>
      unexpected(
        await (await shared()).askBare("server/discover", withVersion(revision)),
        { status: 400, code: -32602 },
        "A request without client capabilities",
      ),
    fix: "Refuse a request that lacks a required _meta field with -32602.",
  },
  {
    id: "probe/initialize-error",
    async run({ fresh, revision }) {
      const { result, error } = await (await fresh()).askBare("initialize", initializeParams(LEGACY_REVISIONS[0]), []);
      if (result !== undefined) throw new NotApplicable("The server speaks the earlier revisions too.");
      return !printJson(error ?? null).includes(revision) && `initialize was refused without naming ${revision}.`;
    },
    fix: "Name the supported revisions in the error: it is all that the user of an older client sees.",
  },
  {
    id: "probe/same-list",
    needs: needsCapability("tools"),
    async run({ shared, fresh, signal }) {
      const one = await shared();
      const other = await fresh();
      const first = await toolNames(one, signal);
      const second = await toolNames(other, signal);
      const third = await toolNames(one, signal);
      if (!sameNames(first, third)) throw new Inconclusive("The list changed while it was being compared.");
      return !sameNames(first, second) && "Two connections with the same credentials got different tools.";
    },
    fix: "Let the list depend on the credentials, not on the connection.",
  },
  {
    id: "probe/list-order",
    needs: needsCapability("tools"),
    async run({ shared, signal }) {
      const connection = await shared();
      const first = await toolNames(connection, signal);
      const second = await toolNames(connection, signal);
      if (!sameNames(first, second)) throw new Inconclusive("The list changed while it was being compared.");
      return printJson(first) !== printJson(second) && "The same tools came in two orders.";
    },
    fix: "Sort the list, so that clients and prompt caches can reuse it.",
  },
  {
    id: "probe/batch",
    async run({ fresh, signal }) {
      const connection = await (await fresh()).shakeHands();
      const batch = ["batch-1", "batch-2"].map((id) => ({ jsonrpc: "2.0", id, method: "ping" }));
      const sending = connection.send(printJson(batch)).catch((error: unknown) => error);
      const pings = connection.client.rpc.trace.log.exchanges.filter(({ method }) => method === "ping").slice(-2);
      const areAnswered = () => pings.every(({ outcome }) => outcome === "ok");
      // On HTTP the response ends the wait, however long it takes.
      const failure = connection.client.transport === "http" && (await sending);
      if (failure instanceof Inconclusive) throw failure;
      // Silence is the usual failure, and the two answers may come apart.
      for (let waited = 0; waited < BATCH_PATIENCE_MS && !areAnswered(); waited += 20) await sleep(20, signal);
      // An answer to a later request shows that the server was not merely slow.
      if (!areAnswered()) await connection.ask("ping");
      const fault = !areAnswered() && "A batch of two pings did not get two results.";
      await connection.client.rpc.close();
      await sending;
      return fault;
    },
    fix: "Accept arrays of messages, or do not agree to 2025-03-26: it is the only revision that has them.",
  },
];
