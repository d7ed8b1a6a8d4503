import { asArray, asString, at, type Json } from "../../../json/value";
import type { TraceEvent } from "../../../trace/events";
import { readFrame, type Message } from "../../../trace/messages";

/** A shorter id can be guessed, and may stand in other text by chance. */
const WORTH_HIDING = /^[^"\\]{12,}$/;
const MAX_RECENT = 100;

/** Only the protocol's own tasks: a tool may have a `taskId` that means something else. */
function tasksIn({ method, params, result }: Message): (Json | undefined)[] {
  if (method !== undefined) return /^(notifications\/)?tasks\b/.test(method) ? [params] : [];
  return [result, at(result, "task"), ...asArray(at(result, "tasks"))];
}

/** Whoever has a task's id may be able to read its result. Each gets an alias, so that a masked trace still tells them apart. */
export class TaskAliases {
  private readonly aliases = new Map<string, string>();
  /** Those that are looked for in events that do not name them as tasks: headers, filters, text. */
  private recent: string[] = [];

  /** `line` is the event as it is about to be stored. */
  hide(event: TraceEvent, line: string): string {
    const isAboutTasks = event.type === "frame" && event.text.includes('"taskId"');
    const named = (isAboutTasks ? readFrame(event).messages.flatMap(tasksIn) : [])
      .map((task) => asString(at(task, "taskId")) ?? "")
      .filter((id) => WORTH_HIDING.test(id));
    for (const id of named) if (!this.aliases.has(id)) this.aliases.set(id, `masked-task-${this.aliases.size + 1}`);
    const ids = named.length > 0 ? [...new Set([...named, ...this.recent])] : this.recent;
    this.recent = ids.slice(0, MAX_RECENT);
    return ids.reduce((text, id) => text.replaceAll(id, this.aliases.get(id) ?? ""), line);
  }
}
