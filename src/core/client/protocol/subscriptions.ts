import { COMMON } from "../../base/catalogue/common";
import type { Failure } from "../../base/finding";
import { toFailure, type Finding } from "../../base/finding";
import { asArray, at, type Json, type JsonObject } from "../../json/value";
import { reserved } from "../../base/spec/revisions";
import { httpStatusOf, type Exchange } from "../../trace/exchange";
import { idKey } from "../../trace/messages";
import { backoffMs, isTransientStatus } from "../../transport/retry";
import { onAbort, sleep } from "../../base/wait";
import type { Client } from "./client";
import { NO_TIMEOUTS } from "./deadline";
import { describeRefusal, disconnected, timedOut } from "./failures";

const RELISTEN_MS = 1000;
/** A stream that lasted this long was sound, so the next one is asked for without a long wait. */
const STABLE_MS = 5000;
const CHECK_TIMEOUTS = { timeoutMs: 3000, totalTimeoutMs: 3000 };

/** The resources that the server would not keep, and why. */
export type Dropped = { uris: string[]; finding: Finding };

type SubscriptionHandlers = {
  changed(subscribed: readonly string[], dropped?: Dropped): void;
  /** Nobody was listening for a while, so any list may have changed. */
  missed(): void;
};

const refused = (message: string, fix: string, { seq }: Exchange) =>
  COMMON.failure("resources/subscription-refused", message, fix).at(seq);

const refusedWith = (error: Json, exchange: Exchange) =>
  refused(
    `The server refused ${exchange.method}: ${describeRefusal(error, exchange)}`,
    "See the exchange in the log.",
    exchange,
  );

/** Keeps the server telling us of changed lists and of the resources in `uris`, in either era. */
export class Subscriptions {
  private listening?: AbortController;
  private listen?: { id: string; exchange: Exchange; isAcknowledged: boolean; isRenewal: boolean };
  /** The resources that the user has just asked for, each with what tells the user how that went. */
  private readonly asked = new Map<string, (failure?: Failure) => void>();

  constructor(
    private readonly client: Client,
    private uris: readonly string[],
    private readonly handlers: SubscriptionHandlers,
  ) {}

  start(): void {
    if (this.client.modern) return this.listenAnew();
    for (const uri of this.uris) {
      this.request("resources/subscribe", uri).catch((error: unknown) => {
        if (this.client.rpc.isOpen) this.drop([uri], toFailure(error));
      });
    }
  }

  stop(): void {
    this.listening?.abort();
  }

  /** Resolves once the server has agreed, and throws if it does not. */
  async set(uri: string, subscribed: boolean): Promise<void> {
    const { client } = this;
    if (!client.modern) await this.request(subscribed ? "resources/subscribe" : "resources/unsubscribe", uri);
    this.uris = [...this.uris.filter((other) => other !== uri), ...(subscribed ? [uri] : [])];
    if (client.modern) {
      const granting = subscribed ? this.granted(uri) : undefined;
      this.listenAnew();
      await granting;
    }
    this.handlers.changed(this.uris);
  }

  onNotification(method: string, params: Json | undefined): void {
    const { listen } = this;
    if (!listen) return;
    // A server may end the subscription by cancelling its request.
    if (method === "notifications/cancelled" && idKey(at(params, "requestId")) === listen.id)
      return this.listenAnew(RELISTEN_MS);
    if (method !== "notifications/subscriptions/acknowledged") return;
    if ((idKey(at(params, "_meta", reserved("subscriptionId"))) ?? listen.id) !== listen.id) return;
    listen.isAcknowledged = true;
    const granted = asArray(at(params, "notifications", "resourceSubscriptions"));
    const left = this.uris.filter((uri) => !granted.includes(uri));
    const message = `The server acknowledged subscriptions/listen without ${left.join(", ")}, so no updates will come.`;
    const fix = "List each URI that the server will report on in resourceSubscriptions.";
    if (left.length > 0) this.drop(left, refused(message, fix, listen.exchange));
    for (const tell of this.asked.values()) tell();
    if (listen.isRenewal) this.handlers.missed();
  }

  private async request(method: string, uri: string) {
    const { error, exchange } = await this.client.request(method, { uri });
    if (error !== undefined) throw refusedWith(error, exchange);
  }

  private granted(uri: string): Promise<void> {
    const { rpc, context } = this.client;
    return new Promise((resolve, reject) => {
      const tell = (failure?: Failure) => {
        clearTimeout(timer);
        release();
        this.asked.delete(uri);
        if (failure) reject(failure);
        else resolve();
      };
      const late = () => this.drop([uri], timedOut("the acknowledgement of subscriptions/listen", context.config));
      const timer = setTimeout(late, Math.min(context.config.timeoutMs, 60_000));
      const release = onAbort(rpc.closed, () => tell(disconnected()));
      this.asked.get(uri)?.();
      this.asked.set(uri, tell);
    });
  }

  private drop(uris: string[], failure: Failure) {
    // A warning, since an error would end the row of a stream that goes on.
    const finding: Finding = { ...failure.finding, severity: "warning" };
    this.client.rpc.trace.report(finding, finding.evidence[0]);
    this.uris = this.uris.filter((uri) => !uris.includes(uri));
    this.handlers.changed(this.uris, { uris, finding });
    for (const uri of uris) this.asked.get(uri)?.(failure);
  }

  private listenAnew(delayMs = 0) {
    this.listening?.abort();
    this.listening = new AbortController();
    void this.keepListening(AbortSignal.any([this.listening.signal, this.client.rpc.closed]), delayMs);
  }

  private filter(): JsonObject {
    const { capabilities, context } = this.client;
    const changes = (capability: string) => at(capabilities, capability, "listChanged") === true || undefined;
    return {
      toolsListChanged: changes("tools"),
      promptsListChanged: changes("prompts"),
      resourcesListChanged: changes("resources"),
      resourceSubscriptions: this.uris.length > 0 ? [...this.uris] : undefined,
      ...Object.fromEntries(context.extensions.flatMap((one) => Object.entries(one.listens?.(capabilities) ?? {}))),
    };
  }

  /** Whatever happens to this stream, other requests go on. */
  private async keepListening(signal: AbortSignal, firstDelayMs: number) {
    const { client } = this;
    let failures = 0;
    for (let delayMs = firstDelayMs; ;) {
      if (delayMs > 0) await sleep(delayMs, signal);
      const notifications = this.filter();
      if (signal.aborted || !client.rpc.isOpen || !Object.values(notifications).some(Boolean)) return;
      const id = String(client.context.nextId);
      const isRenewal = delayMs > 0;
      const onSent = (exchange: Exchange) => (this.listen = { id, exchange, isAcknowledged: false, isRenewal });
      const beganAt = performance.now();
      const ending = await client
        .request("subscriptions/listen", { notifications }, { signal, timeouts: NO_TIMEOUTS, onSent })
        .then(({ error, exchange }) => (error === undefined ? undefined : refusedWith(error, exchange)), toFailure);
      if (signal.aborted || !(await this.isWorthRepeating(ending, signal))) return;
      failures = performance.now() - beganAt > STABLE_MS ? 0 : failures + 1;
      delayMs = Math.max(backoffMs(failures), ending ? 0 : RELISTEN_MS);
    }
  }

  /** Deals with a stream that ended in this way, and says whether to ask for another. */
  private async isWorthRepeating(ending: Failure | undefined, signal: AbortSignal): Promise<boolean> {
    const { listen, client } = this;
    if (!ending || !listen || listen.isAcknowledged) return true;
    const status = httpStatusOf(listen.exchange);
    if (status === undefined && !listen.exchange.response) {
      // A server that takes no request at all has gone away. Nothing else tells a client without a session so.
      const options = { probe: true, signal, timeouts: CHECK_TIMEOUTS, cancelBy: "hanging-up" } as const;
      const loss = await client.request("server/discover", {}, options).then(() => undefined, toFailure);
      if (loss?.finding.source === "network" || loss?.finding.source === "browser") client.rpc.retire(loss);
    }
    const mayPass = isTransientStatus(status) || (!listen.exchange.response && (status ?? 0) < 400);
    // The newest resources are the likeliest cause, and the rest may be granted without them.
    const blamed = this.asked.size > 0 || mayPass ? [...this.asked.keys()] : [...this.uris];
    if (blamed.length > 0 || !mayPass) this.drop(blamed, ending);
    return mayPass || blamed.length > 0;
  }
}
