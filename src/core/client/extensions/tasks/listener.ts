import { asArray, at } from "../../../json/value";
import { subscriptionOf } from "../../../trace/conversation";
import type { Client } from "../../protocol/client";
import { NO_TIMEOUTS } from "../../protocol/deadline";
import { onNotification } from "../../protocol/notifications";

/** Asks for news of the tasks that are followed. They share one stream, since a browser has few connections to spare. */
class TaskListener {
  private readonly taskIds: string[] = [];
  private listening?: AbortController;
  private isDeclined = false;

  constructor(private readonly client: Client) {}

  add(taskId: string): () => void {
    this.taskIds.push(taskId);
    void this.listenAnew();
    return () => {
      this.taskIds.splice(this.taskIds.indexOf(taskId), 1);
      if (this.taskIds.length === 0) this.listening?.abort();
    };
  }

  /** Polling goes on beside it, so a stream that fails or ends is not missed. */
  private async listenAnew() {
    if (this.isDeclined) return;
    const { client } = this;
    this.listening?.abort();
    const listening = (this.listening = new AbortController());
    const id = String(client.context.nextId);
    const stopHearing = onNotification(client, (message) => {
      if (message.method !== "notifications/subscriptions/acknowledged" || subscriptionOf(message) !== id) return;
      this.isDeclined = asArray(at(message.params, "notifications", "taskIds")).length === 0;
      // Not at once: the trace's other listeners have yet to hear of this frame.
      if (this.isDeclined) queueMicrotask(() => listening.abort());
    });
    const params = { notifications: { taskIds: [...new Set(this.taskIds)] } };
    const reply = await client
      .request("subscriptions/listen", params, { signal: listening.signal, timeouts: NO_TIMEOUTS })
      .catch(() => undefined);
    stopHearing();
    if (reply?.error !== undefined) this.isDeclined = true;
  }
}

const listeners = new WeakMap<Client, TaskListener>();

/** Asks a 2026-07-28 server for `notifications/tasks`, unless it has declined before. Returns what ends that. */
export function listenForTask(client: Client, taskId: string): () => void {
  const listener = listeners.get(client) ?? new TaskListener(client);
  listeners.set(client, listener);
  return listener.add(taskId);
}
