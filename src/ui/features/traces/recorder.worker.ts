import { addSecretsForTrace } from "../../../core/client/settings/credentials";
// Masks and stores events away from the page's thread, so that recording costs the page only a copy.
import type { ServerConfig } from "../../../core/client/settings/config";
import { TaskAliases } from "../../../core/client/extensions/tasks/aliases";
import { byteLength } from "../../../core/base/text";
import type { TraceEvent } from "../../../core/trace/events";
import { eventLine } from "../../../core/trace/file/format";
import { Redactor } from "../../../core/trace/redact/redactor";
import { append } from "./database";

export type Batch = { id: string; name: string; startedAt: number; config: ServerConfig; events: TraceEvent[] };
export type StorageRefusal = { id: string; full: boolean; cause: string };

const recordings = new Map<string, { redactor: Redactor; tasks: TaskAliases; name?: string }>();

addEventListener("message", ({ data: { id, name, startedAt, config, events } }: MessageEvent<Batch>) => {
  const { redactor = new Redactor(), tasks = new TaskAliases(), name: formerName } = recordings.get(id) ?? {};
  recordings.set(id, { redactor, tasks, name });
  addSecretsForTrace(config, redactor.known);
  const lines = events.map((event) => tasks.hide(event, eventLine(redactor.redact(event)))).join("");
  const added = { id, name, startedAt, bytes: byteLength(lines), events: events.length };
  append(added, events[0]?.seq ?? 0, lines, formerName).catch((error: unknown) => {
    const { name: kind, message } = error as DOMException;
    postMessage({ id, full: kind === "QuotaExceededError", cause: message || kind } satisfies StorageRefusal);
  });
});
