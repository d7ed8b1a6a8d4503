import { createStore } from "zustand/vanilla";
import { toFailure, type Finding } from "../../base/finding";
import { onAbort } from "../../base/wait";
import type { Json } from "../../json/value";
import type { Trace } from "../../trace/trace";
import type { Network } from "../../transport/network";
import type { AskModel, ModelAnswer, ModelRequest, ModelSettings, ModelUsage } from "../models/model";
import { answered } from "./answer";
import { judgeArguments } from "./arguments";
import { promptTurns } from "./attachments";
import { ended, runCall, writtenCalls } from "./calls";
import { ChatRecorder } from "./record";
import { offerTools, runsUnasked, toolKey, type ChatServer, type Offer, type Policy } from "./tools";
import { addUsage, assistantTurn, messagesOf, textOfTurn } from "./turns";
import type { AssistantTurn, Attachment, ToolCall, Turn } from "./turns";

export const DEFAULT_MAX_STEPS = 10;

/** Read anew for each request, so that the model, the tools and the rest can change within a conversation. */
export type ChatSetup = Pick<ModelRequest, "system" | "temperature" | "strict" | "maxTokens"> & {
  model: ModelSettings;
  /** How the model is reached. */
  network: Network;
  servers: ChatServer[];
  /** How many requests the model gets before the user is asked whether to go on. */
  maxSteps?: number;
};

export type ChatState = {
  /** A turn or call that has not changed stays the same object. */
  turns: readonly Turn[];
  /** `waiting` is for the user's decision on a call. `limit` is at rest like `idle`, because the steps ran out. */
  status: "idle" | "asking" | "waiting" | "calling" | "limit";
  /** The requests since the user last spoke or let it go on. */
  steps: number;
  /** Of every request, also those whose turns were replaced. */
  usage: ModelUsage;
  /** What goes with the next message. */
  attachments: readonly Attachment[];
  policy: Policy;
};

export const isBusy = ({ status }: ChatState): boolean => status !== "idle" && status !== "limit";

/** What `resume` would do: ask again in place of an answer that fell short, or give the model the results of its calls. */
export function wayOn(state: ChatState): "try-again" | "go-on" | undefined {
  const last = state.turns.at(-1);
  if (!last || isBusy(state)) return undefined;
  if (last.role === "user" || (last.end === "done" && last.calls.length > 0)) return "go-on";
  return last.end !== "done" || !textOfTurn(last).trim() ? "try-again" : undefined;
}

/**
 * One conversation: asks the model, runs the calls that are approved, and asks again. What starts work resolves when the
 * chat is at rest again, and does nothing while it `isBusy`. Faults are in the state, and are never thrown.
 */
export class Chat {
  readonly state = createStore<ChatState>(() => ({
    turns: [],
    status: "idle",
    steps: 0,
    usage: {},
    attachments: [],
    policy: { readOnly: false, tools: [] },
  }));
  private readonly recorder = new ChatRecorder();
  /** The name that the model knows each tool by. */
  private readonly names = new Map<string, string>();
  private offered: Offer = offerTools([]);
  private work = new AbortController();
  private count = 0;

  /** The model's requests go into `trace`, and each call into that of its own server. */
  constructor(
    private readonly askModel: AskModel,
    readonly trace: Trace,
    private readonly setup: () => ChatSetup,
  ) {}

  /** The tools that a request would offer now, with the findings on their names. */
  offer(servers = this.setup().servers): Offer {
    return offerTools(servers, this.names);
  }

  /** Sends a message with the waiting attachments. Either may be empty. */
  async send(text: string): Promise<void> {
    const state = this.state.getState();
    const attachments = [...state.attachments];
    if (isBusy(state) || (!text.trim() && attachments.length === 0)) return;
    const turn: Turn = { role: "user", id: this.count++, text: text.trim() && text, attachments };
    await this.run({ turns: [...state.turns, turn], attachments: [] });
  }

  /** Adds the messages of a `prompts/get` result, and asks the model if the last is the user's. */
  async startFrom(prompt: string, result: Json): Promise<void> {
    const state = this.state.getState();
    if (isBusy(state)) return;
    const added = promptTurns(prompt, result, () => this.count++);
    const turns = [...state.turns, ...added];
    if (added.at(-1)?.role === "user") await this.run({ turns });
    else this.state.setState({ turns });
  }

  /** Replaces the text of a user's turn, drops all that followed, and runs from there. The trace keeps what was dropped. */
  async edit(turnId: number, text: string): Promise<void> {
    const state = this.state.getState();
    const index = state.turns.findIndex(({ id }) => id === turnId);
    const turn = state.turns[index];
    if (isBusy(state) || turn?.role !== "user") return;
    if (!text.trim() && turn.attachments.every(({ parts }) => parts.length === 0)) return;
    await this.run({
      turns: [...state.turns.slice(0, index), { ...turn, id: this.count++, text: text.trim() && text }],
    });
  }

  /** "Try again" and "Go on": see `wayOn`. No call runs twice, since those of an answer that fell short never ran. */
  async resume(): Promise<void> {
    const state = this.state.getState();
    const way = wayOn(state);
    if (way) await this.run({ turns: way === "try-again" ? state.turns.slice(0, -1) : state.turns });
  }

  /** Ends the model's request or the running call. Calls that still wait are not run. */
  stop(): void {
    this.work.abort();
  }

  /** Lets a waiting call run, with `editedText` in place of its arguments. If that is no JSON object, it says so and waits on. */
  approve(key: string, editedText?: string): Finding | undefined {
    const call = this.calls.find((one) => one.key === key && one.status === "waiting");
    const tool = call && this.offered.tools.get(call.name);
    if (!tool) return undefined;
    let edit: Partial<ToolCall> = {};
    if (editedText !== undefined && editedText !== call.argumentsText) {
      const { fit, violations, findings } = judgeArguments(editedText, tool.sent.inputSchema);
      if (fit === "broken") return findings[0];
      edit = { editedText, fit, violations, findings };
    }
    this.changeCall(key, { ...edit, status: "approved" });
    return undefined;
  }

  /** The model is told that the call was denied, and the reason if there is one. */
  deny(key: string, reason = ""): void {
    if (this.calls.some((call) => call.key === key && call.status === "waiting"))
      this.changeCall(key, ended("denied", `The user denied this call, so it was not run. ${reason}`.trim()));
  }

  /** Whether the policy would let this call of the latest answer run. */
  runsUnasked({ name }: ToolCall): boolean {
    const tool = this.offered.tools.get(name);
    return tool !== undefined && runsUnasked(this.state.getState().policy, tool);
  }

  /** It holds for calls that already wait, too. */
  setPolicy(change: Partial<Policy>): void {
    this.state.setState(({ policy }) => ({ policy: { ...policy, ...change } }));
  }

  /** Keeps content for the next message. See attachments.ts for the kinds. */
  attach(attachment: Attachment): void {
    this.detach(attachment.key);
    if (attachment.parts.length > 0)
      this.state.setState(({ attachments }) => ({ attachments: [...attachments, attachment] }));
  }

  detach(key: string): void {
    this.state.setState(({ attachments }) => ({ attachments: attachments.filter((one) => one.key !== key) }));
  }

  private get lastAnswer(): AssistantTurn | undefined {
    const last = this.state.getState().turns.at(-1);
    return last?.role === "assistant" ? last : undefined;
  }

  private get calls(): ToolCall[] {
    return this.lastAnswer?.calls ?? [];
  }

  private changeTurn(change: (turn: AssistantTurn) => Partial<AssistantTurn>) {
    const last = this.lastAnswer;
    if (last) this.state.setState(({ turns }) => ({ turns: turns.with(-1, { ...last, ...change(last) }) }));
  }

  private changeCall(key: string, change: Partial<ToolCall>) {
    this.changeTurn(({ calls }) => ({
      calls: calls.map((call) => (call.key === key ? { ...call, ...change } : call)),
    }));
  }

  private async run(start: Partial<ChatState>) {
    const { signal } = (this.work = new AbortController());
    let status: ChatState["status"] = "idle";
    this.state.setState({ ...start, status: "asking", steps: 0 });
    try {
      for (let steps = 1; !signal.aborted; steps++) {
        const setup = this.setup();
        if (steps > (setup.maxSteps ?? DEFAULT_MAX_STEPS)) {
          status = "limit";
          break;
        }
        this.state.setState({ status: "asking", steps });
        const { end } = await this.ask(setup, signal);
        if (end !== "done" || this.calls.length === 0) break;
        await this.runCalls(signal);
      }
    } catch (error) {
      const failed = assistantTurn(this.count++, { end: "failed", failure: toFailure(error).finding });
      this.state.setState(({ turns }) => ({ turns: [...turns, failed] }));
    }
    this.state.setState({ status });
  }

  private async ask({ model, network, servers, ...setup }: ChatSetup, signal: AbortSignal): Promise<ModelAnswer> {
    const offer = (this.offered = this.offer(servers));
    for (const [name, { ref }] of offer.tools) this.names.set(toolKey(ref), name);
    const { turns } = this.state.getState();
    const { temperature, strict, maxTokens } = setup;
    const tools = [...offer.tools.values()].map(({ sent }) => sent);
    const briefing = this.recorder.shared({ system: setup.system || undefined, tools });
    const turn = assistantTurn(this.count++, { from: { api: model.api, name: model.name }, briefing });
    const isHere = ({ tool }: ToolCall) =>
      servers.find(({ id }) => id === tool?.serverId)?.session.trace === this.trace;
    const record = this.recorder.step(turns, turn, isHere);
    this.state.setState({ turns: [...turns, turn] });

    const request = { ...briefing, messages: messagesOf(turns), temperature, strict, maxTokens };
    const chat = {
      request: record.request,
      answer: (given: ModelAnswer) => record.answer(answered(this.lastAnswer ?? turn, given, offer)),
    };
    const options = { network, trace: this.trace, signal, chat };
    const answer = await this.askModel(model, request, {
      ...options,
      // An adapter may go on to change the parts that it has shown.
      onParts: (parts) =>
        this.changeTurn(() => ({
          parts: parts.map((part) => ({ ...part })),
          calls: writtenCalls(turn.id, parts, offer),
        })),
      onRetry: (cause, waitMs) =>
        this.changeTurn(({ retries }) => ({ retries: [...retries, { cause, waitMs, at: Date.now() }] })),
    }).catch((error: unknown): ModelAnswer => ({
      parts: [],
      end: "failed",
      failure: toFailure(error).finding,
      usage: {},
      ms: 0,
    }));
    if (answer.seq !== undefined) record.written();
    this.changeTurn((streamed) => answered(streamed, answer, offer));
    this.state.setState(({ usage }) => ({ usage: addUsage(usage, answer.usage) }));
    return answer;
  }

  /** One at a time, so that the log and a scenario made from it have the order in which the server saw them. */
  private async runCalls(signal: AbortSignal) {
    const isOpen = ({ status }: ToolCall) => status === "waiting" || status === "approved";
    while (!signal.aborted && this.calls.some(isOpen)) {
      for (const { key, name, status } of this.calls) {
        const tool = this.offered.tools.get(name);
        if (status === "waiting" && tool && runsUnasked(this.state.getState().policy, tool))
          this.changeCall(key, { status: "approved", unasked: true });
      }
      const call = this.calls.find(({ status }) => status === "approved");
      const tool = call && this.offered.tools.get(call.name);
      if (tool) {
        this.state.setState({ status: "calling" });
        await runCall(call, tool, signal, (change) => this.changeCall(call.key, change));
      } else await this.decision(signal);
    }
    for (const { key } of this.calls.filter(isOpen))
      this.changeCall(key, ended("not-run", "The user stopped the conversation before this call was run."));
  }

  /** Waits until a call or the policy changes, or the user stops. */
  private async decision(signal: AbortSignal) {
    const before = this.state.getState();
    const releases: (() => void)[] = [];
    await new Promise<void>((resolve) => {
      releases.push(
        onAbort(signal, resolve),
        this.state.subscribe(({ turns, policy }) => (turns !== before.turns || policy !== before.policy) && resolve()),
      );
      this.state.setState({ status: "waiting" });
    });
    for (const release of releases) release();
  }
}
