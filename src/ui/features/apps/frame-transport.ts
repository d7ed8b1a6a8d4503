import type { JSONRPCMessage, Transport } from "@modelcontextprotocol/client";
import {
  isJSONRPCErrorResponse,
  isJSONRPCNotification,
  isJSONRPCRequest,
  isJSONRPCResultResponse,
} from "@modelcontextprotocol/client";
import { blockedFinding, storageFinding } from "../../../core/client/extensions/apps/view";
import type { Finding } from "../../../core/base/finding";
import { MAX_FRAME_BYTES } from "../../../core/base/limits";
import type { Direction } from "../../../core/trace/events";
import type { Trace } from "../../../core/trace/trace";
import { APPS } from "../../../core/base/catalogue/apps";
import type { Sandbox } from "./sandbox";

/** What app-sandbox.html says of its own. */
type SandboxReport = { loupeBlocked?: Record<string, unknown>; loupeStorage?: unknown };

const MAX_MESSAGES_A_SECOND = 1000;

const FLOOD = APPS.finding(
  "apps/flood",
  `The view sent more than ${MAX_MESSAGES_A_SECOND} messages in a second, so Loupe has stopped listening to it.`,
  "Look for a loop in the view.",
);

const isMessage = (data: unknown): data is JSONRPCMessage =>
  isJSONRPCRequest(data) ||
  isJSONRPCNotification(data) ||
  isJSONRPCResultResponse(data) ||
  isJSONRPCErrorResponse(data);

function textOf(data: unknown): string {
  try {
    const text = JSON.stringify(data) ?? "undefined";
    return text.length > MAX_FRAME_BYTES ? "(too large to keep)" : text;
  } catch {
    return "(a value that JSON cannot hold)";
  }
}

let views = 0;

/** Messages to and from one sandbox, each put in the trace before anything reads it. */
export class FrameTransport implements Transport {
  onmessage?: Transport["onmessage"];
  onclose?: () => void;
  private readonly connection = `view ${++views}`;
  private readonly closed = new AbortController();
  private recent = { since: 0, count: 0 };

  constructor(
    private readonly sandbox: Sandbox,
    private readonly trace: Trace,
    private readonly report: (finding: Finding) => void,
  ) {}

  async start(): Promise<void> {
    this.sandbox.listen((data) => this.receive(data), this.closed.signal);
  }

  async send(message: JSONRPCMessage): Promise<void> {
    this.record("out", message);
    this.sandbox.post(message);
  }

  async close(): Promise<void> {
    this.closed.abort();
    this.onclose?.();
  }

  private record(dir: Direction, data: unknown) {
    this.trace.append({ type: "frame", dir, text: textOf(data), channel: "app", connection: this.connection });
  }

  private receive(data: unknown) {
    if (performance.now() - this.recent.since > 1000) this.recent = { since: performance.now(), count: 0 };
    if (++this.recent.count > MAX_MESSAGES_A_SECOND) {
      this.report(FLOOD);
      return void this.close();
    }
    const { loupeBlocked, loupeStorage } = (data ?? {}) as SandboxReport;
    if (typeof loupeStorage === "string") return this.report(storageFinding(loupeStorage, this.sandbox.hasOrigin));
    const { directive, uri } = loupeBlocked ?? {};
    if (typeof directive === "string" && typeof uri === "string") return this.report(blockedFinding(directive, uri));
    this.record("in", data);
    if (isMessage(data)) this.onmessage?.(data);
  }
}
