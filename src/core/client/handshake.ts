import { Failure } from "../finding";
import { asArray, asNumber, asObject, asString, at, type Json, type JsonObject } from "../json/value";
import { isModern, isRevision, LEGACY_REVISIONS, MODERN_REVISION, reserved, type Revision } from "../revisions";
import { StatusFailure } from "../transport/failures";
import type { Transport } from "../transport/transport";
import type { Client, RequestOptions } from "./client";
import { describeError } from "./failures";
import { CLIENT_INFO, declaredCapabilities } from "./identity";
import type { Reply } from "./rpc";

/** What a server says of itself. */
export type Introduction = { info: JsonObject; capabilities: JsonObject; instructions?: string };

export function introductionOf(result: Json | undefined): Introduction {
  return {
    info: asObject(at(result, "serverInfo")) ?? asObject(at(result, "_meta", reserved("serverInfo"))) ?? {},
    capabilities: asObject(at(result, "capabilities")) ?? {},
    instructions: asString(at(result, "instructions")),
  };
}

const httpStatusOf = ({ exchange }: Reply) => exchange.http.at(-1)?.response?.status;

function stepFailed({ exchange }: Reply, id: string, what: string, fix: string): Failure {
  return new Failure("server", id, `The handshake failed at ${exchange.method}: ${what}.`, fix, [exchange.seq]);
}

function refusal(reply: Reply, error: Json): Failure {
  const status = httpStatusOf(reply);
  if (status === 401 || status === 403)
    return new StatusFailure(status, "POST", describeError(error), reply.exchange.seq);
  const supported = asArray(at(error, "data", "supported"))
    .map(asString)
    .join(", ");
  const fix = supported
    ? `The server speaks ${supported}. Choose one of those, or let Loupe detect it.`
    : "Compare the request in the log with what the server expects.";
  return stepFailed(reply, "handshake/refused", `the server answered "${describeError(error)}"`, fix);
}

/** The legacy handshake. `pinned` refuses any revision but the client's. */
export async function initialize(
  client: Client,
  transport: Transport,
  pinned: boolean,
  options: RequestOptions,
): Promise<Introduction> {
  const asked = client.revision;
  const capabilities = declaredCapabilities(client.context.config, asked);
  const params = { protocolVersion: asked, capabilities, clientInfo: CLIENT_INFO };
  const reply = await client.request("initialize", params, { ...options, cancelBy: "nothing" });
  if (reply.error !== undefined) throw refusal(reply, reply.error);

  const offered = asString(at(reply.result, "protocolVersion"));
  if (offered === undefined) {
    throw stepFailed(
      reply,
      "handshake/invalid-result",
      "the result has no protocolVersion",
      "Answer with protocolVersion, capabilities and serverInfo.",
    );
  }
  if (!isRevision(offered) || isModern(offered) || (pinned && offered !== asked)) {
    const fix = pinned
      ? "Choose that revision, or let Loupe detect it."
      : `Answer with one of ${LEGACY_REVISIONS.join(", ")}.`;
    throw stepFailed(reply, "handshake/revision", `Loupe asked for ${asked} and the server offers ${offered}`, fix);
  }
  client.revision = offered;
  transport.negotiated?.(offered);
  const objection = await client.notify("notifications/initialized");
  if (objection?.error !== undefined && (httpStatusOf(objection) ?? 0) >= 400)
    throw refusal(objection, objection.error);
  return introductionOf(reply.result);
}

/** Either the server is modern, or `tryLegacy` is the revision to offer in `initialize`. */
export type Discovery = { modern: Introduction } | { tryLegacy: Revision; refusal: Failure };

/** Asks in the modern way. Throws only when the answer shows that `initialize` would be no use. */
export async function discover(client: Client, options: RequestOptions): Promise<Discovery> {
  const ask = () => client.request("server/discover", {}, { ...options, cancelBy: "nothing" });
  const versionsIn = ({ result, error }: Reply) =>
    asArray(at(result, "supportedVersions") ?? at(error, "data", "supported"));
  let reply = await ask();
  // A server may refuse the revision and yet name it among those it speaks; that earns one more try.
  if (reply.error !== undefined && versionsIn(reply).includes(MODERN_REVISION)) reply = await ask();

  const versions = versionsIn(reply);
  const legacy = LEGACY_REVISIONS.find((revision) => versions.includes(revision));
  if (reply.error === undefined) {
    if (versions.includes(MODERN_REVISION)) return { modern: introductionOf(reply.result) };
    const failure = stepFailed(
      reply,
      "handshake/revision",
      `the result does not list ${MODERN_REVISION} in supportedVersions`,
      "Let Loupe detect the revision.",
    );
    return { tryLegacy: legacy ?? LEGACY_REVISIONS[0], refusal: failure };
  }

  const code = asNumber(at(reply.error, "code")) ?? 0;
  const failure = refusal(reply, reply.error);
  // A modern server without server/discover: it works, but tells nothing of itself.
  if (code === -32601 && httpStatusOf(reply) === 404 && !options.probe) return { modern: introductionOf(undefined) };
  if ((code <= -32020 && code >= -32022 && !legacy) || failure.finding.id === "http/unauthorized") throw failure;
  return { tryLegacy: legacy ?? LEGACY_REVISIONS[0], refusal: failure };
}
