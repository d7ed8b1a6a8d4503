import { asArray, asNumber, asString, at, type Json } from "../../../json/value";
import type { Exchange } from "../../../trace/exchange";
import { Follower } from "../../../trace/follower";
import { readMessage, type MessageRef } from "../../../trace/messages";
import type { Trace } from "../../../trace/trace";
import { isFinal, isTaskNotification } from "./state";

/** What a trace shows of one task. */
export type SeenTask = {
  id: string;
  /** Its latest state, without the result or the questions. */
  state?: { status?: string; message?: string; createdAt?: string; ttlMs?: number };
  /** The latest row about it. */
  row?: Exchange;
  /** The call that began it, and the request that brought that call's answer. */
  call?: Exchange;
  outcome?: Exchange;
  /** The error with which the server last refused to say how it stands. */
  refusal?: Json;
};

export class SeenTasks extends Follower {
  /** In the order that they were first seen. */
  readonly byId = new Map<string, SeenTask>();
  readonly byCall = new Map<Exchange, SeenTask>();
  /** Counts the answers after which a task has changed, though they do not say how. */
  untoldChanges = 0;

  protected take(row: Exchange, ref: MessageRef): void {
    const { method } = row;
    if (ref.event.dir !== "in") return;
    if (isTaskNotification(method)) return void this.note(readMessage(ref)?.params, row);
    const mayBeTask = method.startsWith("tasks/") || (method === "tools/call" && ref.event.text.includes('"taskId"'));
    if (row.dir !== "out" || !mayBeTask) return;
    const { result, error } = readMessage(ref) ?? {};
    if (method === "tools/call") return this.noteCall(result, row);
    for (const task of method === "tasks/list" ? asArray(at(result, "tasks")) : []) this.note(task, row);

    const id = asString(at(readMessage(row.request)?.params, "taskId"));
    if (id === undefined) return;
    const task = this.taskOf(id, row);
    const hasState = method !== "tasks/result" && at(result, "status") !== undefined;
    if (hasState) this.note(result, row, id);
    else if (method === "tasks/result" || method === "tasks/cancel") this.untoldChanges++;
    if (method === "tasks/get") task.refusal = error;
    const holdsOutcome = method === "tasks/get" && (at(result, "result") ?? at(result, "error")) !== undefined;
    // An error may be the call's own, or say that the task has since expired.
    if (holdsOutcome || (method === "tasks/result" && (error === undefined || !task.outcome))) task.outcome = row;
  }

  private noteCall(result: Json | undefined, row: Exchange) {
    const task = this.note(at(result, "resultType") === "task" ? result : at(result, "task"), row);
    if (!task) return;
    task.call = row;
    this.byCall.set(row, task);
  }

  private taskOf(id: string, row: Exchange): SeenTask {
    const task = this.byId.get(id) ?? { id };
    this.byId.set(id, task);
    task.row = row;
    return task;
  }

  private note(state: Json | undefined, row: Exchange, id = asString(at(state, "taskId"))) {
    if (id === undefined) return undefined;
    const task = this.taskOf(id, row);
    const text = (key: string) => asString(at(state, key));
    // An earlier state may come late, on another stream.
    if (isFinal(task.state?.status) && !isFinal(text("status"))) return task;
    const ttlMs = asNumber(at(state, "ttlMs") ?? at(state, "ttl"));
    task.state = { status: text("status"), message: text("statusMessage"), createdAt: text("createdAt"), ttlMs };
    return task;
  }
}

const all = new WeakMap<Trace, SeenTasks>();

/** Call `catchUp` before reading it. */
export function seenTasks(trace: Trace): SeenTasks {
  const seen = all.get(trace) ?? new SeenTasks(trace);
  all.set(trace, seen);
  return seen;
}
