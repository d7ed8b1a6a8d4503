import { Failure, toFailure } from "../finding";
import { at } from "../json/value";
import { sleep } from "../wait";
import type { Client } from "./client";
import { describeError } from "./failures";

const NO_TIMEOUTS = { timeoutMs: Infinity, totalTimeoutMs: Infinity };
const RELISTEN_MS = 1000;

/** Keeps the server telling us of changed lists and of the resources in `uris`, in either era. */
export class Subscriptions {
  private listening?: AbortController;
  private listenId?: number;

  constructor(
    private readonly client: Client,
    private uris: readonly string[],
  ) {}

  start(): void {
    if (this.client.modern) return this.listen();
    // The log shows any that the new session refuses.
    for (const uri of this.uris) this.client.request("resources/subscribe", { uri }).catch(() => {});
  }

  async set(uri: string, subscribed: boolean): Promise<readonly string[]> {
    if (!this.client.modern) {
      const method = subscribed ? "resources/subscribe" : "resources/unsubscribe";
      const { error, exchange } = await this.client.request(method, { uri });
      if (error !== undefined) {
        throw new Failure(
          "server",
          "resources/subscription-refused",
          `The server refused ${method}: ${describeError(error)}`,
          "See the exchange in the log.",
          [exchange.seq],
        );
      }
    }
    this.uris = [...this.uris.filter((other) => other !== uri), ...(subscribed ? [uri] : [])];
    if (this.client.modern) this.listen();
    return this.uris;
  }

  /** A server may end the subscription by cancelling its request. */
  onCancelled(requestId: unknown): void {
    if (requestId !== undefined && requestId === this.listenId) this.listen(RELISTEN_MS);
  }

  private listen(delayMs = 0) {
    this.listening?.abort();
    const { signal } = (this.listening = new AbortController());
    this.keepListening(signal, delayMs).catch((error: unknown) => {
      const failure = toFailure(error);
      // A stream that breaks is how a client without a session learns that the server went away.
      if (!signal.aborted && failure.finding.id.startsWith("connect/")) this.client.rpc.lost(failure);
    });
  }

  private async keepListening(signal: AbortSignal, delayMs: number) {
    const { client, uris } = this;
    const changes = (capability: string) => at(client.capabilities, capability, "listChanged") === true || undefined;
    const notifications = {
      toolsListChanged: changes("tools"),
      promptsListChanged: changes("prompts"),
      resourcesListChanged: changes("resources"),
      resourceSubscriptions: uris.length > 0 ? [...uris] : undefined,
    };
    if (!Object.values(notifications).some(Boolean)) return;
    for (let wait = delayMs; client.rpc.isOpen; wait = Math.min(wait * 2 || RELISTEN_MS, 60_000)) {
      if (wait > 0) await sleep(wait, AbortSignal.any([signal, client.rpc.closed]));
      this.listenId = client.context.nextId;
      try {
        const { error } = await client.request(
          "subscriptions/listen",
          { notifications },
          { signal, timeouts: NO_TIMEOUTS },
        );
        if (error !== undefined) return;
      } catch (error) {
        if (toFailure(error).finding.id !== "http/no-answer") throw error;
      }
    }
  }
}
