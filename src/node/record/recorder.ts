import { NODE } from "../../core/base/catalogue/node";
import { addSecretsForTrace } from "../../core/client/settings/credentials";
import { mkdirSync, openSync, statSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import type { ServerConfig } from "../../core/client/settings/config";
import { messageOf } from "../../core/base/finding";
import { formatBytes } from "../../core/base/format";
import { MAX_FRAME_BYTES } from "../../core/base/limits";
import { isSecretName, secretsInAddress, type KnownSecrets } from "../../core/secrets";
import type { TraceEvent, Unstamped } from "../../core/trace/events";
import { eventLine, headerLine } from "../../core/trace/file/format";
import { Redactor } from "../../core/trace/redact/redactor";
import type { Trace } from "../../core/trace/trace";
import { note } from "../terminal/print";

/** Writes an event down and gives its number. It keeps nothing in memory, and never throws. */
export type Recorder = (event: Unstamped) => number;

export const MESSAGE_TOO_LARGE: Unstamped = {
  type: "finding",
  finding: NODE.finding(
    "record/too-large",
    `A message of more than ${formatBytes(MAX_FRAME_BYTES)} was passed on, but not recorded.`,
    "Send less in one message to have it in the trace.",
  ),
};

/** Hosts restart servers and run several at once, so each run takes the first name that is free. */
function createFile(path: string): number {
  if (statSync(path, { throwIfNoEntry: false })?.isFile() === false) throw new Error("it is not a regular file");
  mkdirSync(dirname(path), { recursive: true });
  for (let number = 1; ; number++) {
    const name = number === 1 ? path : path.replace(/(?<=[^\\/])(\.mcp)?(\.\w+)?$/, `-${number}$&`);
    try {
      const file = openSync(name, "wx", 0o600);
      if (name !== path) note(`mcp-loupe: ${path} exists, so this trace goes to ${name}`);
      return file;
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== "EEXIST") throw error;
    }
  }
}

export function redactorFor(config: ServerConfig, known?: KnownSecrets): Redactor {
  // Most of an environment is no secret, and masking it would spoil the trace.
  const secrets = Object.entries(process.env).flatMap(([name, value = ""]): [string, string][] =>
    isSecretName(name) && !/^(OLD)?PWD$/.test(name)
      ? [[name, value]]
      : secretsInAddress(value).map((secret) => [`${name} password`, secret]),
  );
  const redactor = new Redactor(known);
  addSecretsForTrace({ ...config, env: [...config.env, ...secrets] }, redactor.known);
  return redactor;
}

/** Each event is written at once, so that a kill loses none. After a failure, nothing more is tried. */
export function openTraceFile(path: string, startedAt: number, config: ServerConfig, keepSecrets = false) {
  const redactor = keepSecrets ? undefined : redactorFor(config);
  let file: number | undefined;
  let failed = false;
  function write(line: () => string) {
    if (failed) return;
    try {
      writeFileSync((file ??= createFile(path)), line());
    } catch (error) {
      failed = true;
      note(`mcp-loupe: not recording, because ${path} cannot be written: ${messageOf(error)}`);
    }
  }
  write(() => headerLine({ startedAt, redacted: !keepSecrets }));
  return (event: TraceEvent) => write(() => eventLine(redactor?.redact(event) ?? event));
}

export function createRecorder(path: string, config: ServerConfig, keepSecrets = false): Recorder {
  const write = openTraceFile(path, Date.now(), config, keepSecrets);
  const origin = performance.now();
  let seq = 0;
  return (event) => {
    write({ seq, t: Math.round((performance.now() - origin) * 100) / 100, ...event });
    return seq++;
  };
}

/** What `--record` does: writes a trace to `path` as it grows. Without a path, it does nothing. */
export function recordTrace(trace: Trace, path: string | undefined, config: ServerConfig, keepSecrets = false): void {
  if (path === undefined) return;
  const write = openTraceFile(path, trace.startedAt, config, keepSecrets);
  for (const event of trace.events) write(event);
  trace.subscribe(write);
}
