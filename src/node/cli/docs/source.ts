import { homedir } from "node:os";
import { REFERENCE } from "../../../core/base/catalogue/reference";
import { Failure } from "../../../core/base/finding";
import { clip } from "../../../core/base/format";
import { isLoopback } from "../../../core/base/web-url";
import { declaredLists, LIST_KINDS, listAll } from "../../../core/client/protocol/lists";
import { secretsOfSession } from "../../../core/client/session-secrets";
import { DEFAULT_CONFIG, type ServerConfig } from "../../../core/client/settings/config";
import { addSecretsForTrace } from "../../../core/client/settings/credentials";
import { surfaceOfTrace, unofferedList, wholeList, type Surface } from "../../../core/features/compare/surface";
import { buildReference } from "../../../core/features/reference/build";
import { recordedCalls } from "../../../core/features/reference/calls";
import { pathHider, pathsIn } from "../../../core/features/reference/local-paths";
import type { Reference } from "../../../core/features/reference/model";
import { liveUrl, publicEndpoint } from "../../../core/features/reference/public-endpoint";
import {
  pathsInCommand,
  publicRecording,
  recordedConfig,
  recordedPaths,
} from "../../../core/features/reference/recording";
import { alteredIn, publicSurface } from "../../../core/features/reference/public-surface";
import { KnownSecrets } from "../../../core/secrets";
import { readTrace } from "../../../core/trace/file/read";
import { Redactor, secretsOfTrace } from "../../../core/trace/redact/redactor";
import type { Trace } from "../../../core/trace/trace";
import type { TransportKind } from "../../../core/transport/transport";
import { Unreachable, usageError } from "../../terminal/exit";
import { printFindings } from "../../terminal/findings";
import { namesTrace, readTraceFile } from "../files/trace-file";
import type { SessionFlags } from "../flags/target";
import { isUnreachable, withSession } from "../session/session";
import { namesServer, resolveTarget } from "../session/target";

type Flags = SessionFlags & { url?: string; run?: string; trace?: string; title?: string };

type Read = { surface: Surface; known: KnownSecrets; config?: ServerConfig; transport?: TransportKind; trace?: Trace };

/** All that may be published. `url` is for live cards, `recording` is the text of a trace, and `examples` counts its calls. */
export type Published = { reference: Reference; url?: string; recording?: string; examples: number };

const warn = (...finding: Parameters<typeof REFERENCE.finding>) => printFindings([REFERENCE.finding(...finding)]);

const isLocal = (url: string | undefined) => url !== undefined && isLoopback(new URL(url));

async function readServer(target: string | undefined, flags: Flags): Promise<Read> {
  const config = await resolveTarget(target, flags);
  const trace = flags.trace === undefined ? undefined : (await readTraceFile(flags.trace)).trace;
  return withSession(config, flags, async (session) => {
    const { server } = session.state.getState();
    const surface: Surface = { server };
    for (const kind of declaredLists(server?.capabilities)) {
      const listing = await listAll(session.client, kind);
      surface[kind] = wholeList(listing) ?? unofferedList(session.trace, kind);
      // Part of a list must not take the place of a whole one.
      const fault = !surface[kind] && listing.findings.findLast(({ severity }) => severity === "error");
      if (fault) throw isUnreachable(session, fault) ? new Unreachable(fault) : new Failure(fault);
    }
    return { surface, config, trace, known: secretsOfSession(session), transport: server?.transport };
  });
}

async function readRecorded(path: string): Promise<Read> {
  const { trace } = await readTraceFile(path);
  const surface = surfaceOfTrace(trace);
  const fix =
    "Give the server as TARGET and this file as --trace, or record a session of the page, which lists everything.";
  if (!LIST_KINDS.some((kind) => surface[kind]))
    throw usageError(`${path} holds no list of tools, resources or prompts.`, fix);
  const missing = declaredLists(surface.server?.capabilities).filter((kind) => !surface[kind]);
  if (missing.length > 0)
    warn("docs/not-listed", `${path} does not list these, so they are left out: ${missing.join(", ")}.`, fix);
  return { surface, trace, known: new KnownSecrets(), config: recordedConfig(trace) };
}

/** The server as its readers reach it, which `--url` or `--run` may name. They need the same headers or variables. */
function publicConfig(own: ServerConfig | undefined, { url, run }: Flags): ServerConfig | undefined {
  const base = own ?? DEFAULT_CONFIG;
  if (run !== undefined) return { ...base, address: run, transport: "stdio" };
  return url === undefined ? own : { ...base, address: url, transport: "auto" };
}

function transportOf(config: ServerConfig | undefined, found: TransportKind | undefined): TransportKind {
  const endpoint = config && publicEndpoint(config);
  if (endpoint?.kind !== "http") return endpoint?.kind ?? "stdio";
  return found === "sse" || (found !== "http" && /\/sse\/?(\?|$)/.test(endpoint.url)) ? "sse" : "http";
}

/** Where live cards call. Readers who start the server themselves have nothing at the author's local port. */
function cardUrl(own: ServerConfig | undefined, { url, run }: Flags): string | undefined {
  const config = publicConfig(own, { url });
  const found = config && liveUrl(config);
  return url === undefined && run !== undefined && isLocal(found) ? undefined : found;
}

const pathsOf = ({ cwd, roots, address, env }: ServerConfig) => [
  cwd,
  ...roots.map(([uri]) => uri),
  ...pathsInCommand(address),
  ...env.flatMap(([, value]) => pathsIn(value)),
];

/** Reads a server's lists or a trace, and takes out the author's secrets and paths. It calls nothing. */
export async function readPublished(target: string | undefined, flags: Flags): Promise<Published> {
  const isTrace = target !== undefined && (await namesTrace(target));
  if (isTrace && (namesServer(undefined, flags) || (flags.config ?? flags.trace) !== undefined))
    throw usageError(
      "TARGET is a trace, and another source is given too.",
      "For a server with examples, write --trace FILE TARGET.",
    );
  const {
    surface: listed,
    config: own,
    trace,
    ...read
  } = isTrace ? await readRecorded(target) : await readServer(target, flags);

  if (own) addSecretsForTrace(own, read.known);
  const known = trace ? secretsOfTrace(trace, read.known) : read.known;
  const hide = pathHider([
    process.cwd(),
    homedir(),
    ...(own ? pathsOf(own) : []),
    ...(trace ? recordedPaths(trace) : []),
  ]);
  const surface = publicSurface(listed, known, hide);
  const text = trace && publicRecording(trace, listed, new Redactor(known), hide);
  const calls = text ? recordedCalls((await readTrace(new Blob([text]).stream())).trace) : [];

  const altered = alteredIn(surface, listed);
  if (altered.length > 0)
    warn(
      "docs/masked",
      `What looks like a secret or a local path was replaced in: ${clip(altered.join(", "), 200)}.`,
      "Read these before you publish. Where it was only an example, reword it in the server.",
    );
  if (flags.trace !== undefined && calls.length === 0)
    warn(
      "docs/no-examples",
      `${flags.trace} has no answered call of anything that this server lists.`,
      "Record some calls of this server, and give that file.",
    );

  const config = publicConfig(own, flags);
  const endpoint = config && publicEndpoint(config, flags.run === undefined ? undefined : hide);
  const url = cardUrl(isTrace ? undefined : own, flags);
  if (flags.url === undefined && endpoint && "url" in endpoint && isLocal(endpoint.url))
    warn(
      "docs/local-address",
      "The reference names an address that only this machine reaches.",
      "Before you publish it, give the public one with --url.",
    );
  const transport = transportOf(config, read.transport);
  return {
    reference: buildReference({ surface, calls, endpoint, transport, title: flags.title }),
    url,
    recording: calls.length > 0 ? text : undefined,
    examples: calls.length,
  };
}
