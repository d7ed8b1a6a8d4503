import { hasFact } from "../../base/catalogue/all";
import { inRevision, severityIn, violation, type RequirementId } from "../../base/catalogue/requirements";
import { applies, type ListedItem } from "../../base/catalogue/table";
import { EXTENSIONS } from "../../client/extensions";
import type { ExtensionChecks } from "../../client/protocol/extension";
import { headerAnnotationFinding } from "../../client/protocol/mirror-headers";
import type { Finding, Rule } from "../../base/finding";
import { asArray, at, isObject, type Json, type JsonObject } from "../../json/value";
import { isModern, MODERN_REVISION } from "../../base/spec/revisions";
import { toolSchemaFindings } from "../../schema/lint";
import type { FrameEvent, TraceEvent } from "../../trace/events";
import type { Exchange, HttpExchange } from "../../trace/exchange";
import { readFrame, readMessage } from "../../trace/messages";
import type { Trace } from "../../trace/trace";
import { Pace } from "../../base/wait";
import { TRACE } from "../../base/catalogue/trace";
import { declaredDialect } from "../../schema/meta-schema";
import { Leaks } from "./leaks";
import { answerFindings, isInterim } from "./answer";
import { Conversation, postedBy, requestOf, type ServerMessage } from "../../trace/conversation";
import { isProbeRow } from "../../trace/probe-trace";
import { REQUIREMENT_IDS, ruleOutcome, untriedOutcome, type RuleOutcome } from "./outcome";
import { FEATURE_RULES } from "./rules/features";
import { HTTP_RULES, isStreamablePost, STREAM_RULES, type ServerResponse } from "./rules/http";
import { MESSAGE_RULES } from "./rules/messages";
import { MODERN_RULES } from "./rules/modern";
import { sdkMessageFault, serverMessagesIn } from "./sdk";
import { FindingGroups, itemOf } from "./groups";

const BUSY_MS = 8;
const MAX_EARLY = 50;
const INCOMPLETE = "The trace lacks some messages, or holds only the start of them.";

type ListedTool = { tool: JsonObject; exchange: Exchange; revision?: string };
type Answer = { exchange: Exchange; first?: Exchange; revision?: string; outputSchema?: Json; item?: ListedItem };

/** Reads a trace once, from where it last stopped, and only when asked: recording never waits for it. */
class PassiveCheck {
  readonly groups = new FindingGroups();
  private readonly checked = new Set<string>();
  /** Why a rule could not be judged on some of what it applies to. */
  private readonly doubts = new Map<RequirementId, string>();
  private readonly leaks = new Leaks();
  /** Tools wait their turn, since one page may list thousands. */
  private readonly tools: ListedTool[] = [];
  private toolsRead = 0;
  private hasReadMessage = false;
  private revision?: string;
  private readonly conversations = new Map<string | undefined, Conversation>();
  private readonly https = new Map<number, HttpExchange>();
  /** HTTP responses from before the handshake, which wait for the revision that judges them. */
  private early: { subject: ServerResponse; exchange: Exchange }[] = [];
  private readonly answers: Answer[] = [];
  /** The call that began each task, whose result comes as the answer to another request. */
  private readonly taskCalls = new Map<Json | undefined, Answer>();
  private extensions: ExtensionChecks[] = [];
  private rules: Rule<ServerMessage, RequirementId>[] = [];
  /** The server's notifications and requests, which wait to be held against the protocol's types. */
  private readonly messages: Exchange[] = [];
  private messagesRead = 0;
  private eventsRead = 0;
  private answersRead = 0;
  private turn: Promise<unknown> = Promise.resolve();

  constructor(private readonly trace: Trace) {}

  /** Runs the quick rules up to the present end of the trace. */
  async readEvents(signal?: AbortSignal): Promise<void> {
    const { events } = this.trace;
    const end = events.length;
    this.extensions = await Promise.all(EXTENSIONS.flatMap((extension) => extension.checks?.(this.trace) ?? []));
    const added = this.extensions.flatMap(({ rules }) => rules);
    this.rules = [...MESSAGE_RULES, ...FEATURE_RULES, ...added, ...MODERN_RULES, ...STREAM_RULES];
    await inSlices(signal, () => {
      const tool = this.toolsRead < this.tools.length && this.tools[this.toolsRead++];
      if (tool) this.readTool(tool);
      else this.toolsRead = this.tools.length = 0;
      const event = !tool && this.eventsRead < end && events[this.eventsRead++];
      if (event) this.read(event);
      return Boolean(tool || event);
    });
  }

  /** Also validates each answer against its schemas, which takes far longer. */
  async readAll(signal?: AbortSignal): Promise<void> {
    await this.readEvents(signal);
    const reading = this.turn.then(() =>
      inSlices(signal, async () => (await this.readAnswer()) || this.readMessageTypes()),
    );
    this.turn = reading.catch(() => {});
    await reading;
  }

  /** The rules that had something to look at. Until the server has said something, none has passed. */
  get outcomes(): RuleOutcome[] {
    return REQUIREMENT_IDS.flatMap((id) => {
      if (this.groups.has(id)) return ruleOutcome(id, "failed");
      if (this.doubts.has(id)) return ruleOutcome(id, "unjudged", this.doubts.get(id));
      return this.checked.has(id) && this.hasReadMessage ? ruleOutcome(id, "passed") : [];
    });
  }

  /** What stands for each rule that gets no other outcome. */
  get untried(): RuleOutcome[] {
    return REQUIREMENT_IDS.map((id) => untriedOutcome(id, this.revision));
  }

  private async readAnswer(): Promise<boolean> {
    const answer = this.answers[this.answersRead];
    if (!answer) return false;
    this.answersRead++;
    const { exchange, first, revision, outputSchema, item } = answer;
    for (const finding of await answerFindings(exchange, { first, outputSchema })) {
      if (finding.id === "tools/output-unchecked") this.doubts.set("tools/output-schema", finding.message);
      this.add(exchange, { ...finding, item }, revision);
    }
    return true;
  }

  private async readMessageTypes(): Promise<boolean> {
    const exchange = this.messages[this.messagesRead];
    if (!exchange) return false;
    this.messagesRead++;
    const { revision, request, response } = exchange;
    for (const message of serverMessagesIn(readMessage(exchange.dir === "in" ? request : response))) {
      const fault = await sdkMessageFault(message, revision);
      if (fault === undefined) continue;
      this.markChecked(revision, "sdk/rejects-message");
      const rule = { id: "sdk/rejects-message", fix: "Make its params fit the specification's schema." } as const;
      if (fault) this.groups.add(exchange, violation(rule, revision, fault, [exchange.seq]));
    }
    return true;
  }

  private conversation(name: string | undefined, isNew = false): Conversation {
    const conversation = (!isNew && this.conversations.get(name)) || new Conversation();
    this.conversations.set(name, conversation);
    return conversation;
  }

  private read(event: TraceEvent) {
    const exchange = this.trace.log.exchangeOf(event.seq);
    if (!exchange || exchange.kind === "app" || exchange.kind === "model") return;
    if (event.type === "frame") return this.readFrame(event, isProbeRow(exchange));
    if (isProbeRow(exchange)) return;
    if (event.type === "finding" && TRACE.has(event.finding.id, "gap")) this.doubts.set("sdk/rejects", INCOMPLETE);
    const past = this.conversation(
      exchange.request?.event.connection,
      event.type === "state" && event.state === "connecting",
    );
    if (event.type === "http-request") {
      const http = exchange.http.findLast(({ request }) => request === event);
      if (http) this.https.set(event.seq, http);
    } else if (event.type === "http-response" || event.type === "http-end") {
      const http = this.https.get(event.http);
      if (!http?.response) return;
      const { status } = http.response;
      past.isStreamable ||= status === 200 && isStreamablePost(http);
      const moment = event.type === "http-end" ? "end" : "head";
      // In a row that the server began, the POST carries the client's answer.
      const sent =
        exchange.dir === "in"
          ? readMessage(exchange.response)
          : (postedBy(exchange)[0] ?? readMessage(exchange.request));
      const earlier = exchange.http.slice(0, exchange.http.indexOf(http));
      const subject: ServerResponse = { ...http, moment, status, sent, earlier, past };
      if (past.revision) this.judge(HTTP_RULES, subject, exchange, exchange.seq);
      else this.early = [...this.early.slice(-MAX_EARLY), { subject, exchange }];
    } else if (event.type === "sse" && event.event === "endpoint") this.markChecked(past.revision, "sse/no-endpoint");
    else if (event.type === "output" || (event.type === "state" && event.isStdio))
      this.markChecked(past.revision, "stdio/noise");
    if (event.type === "output" || event.type === "finding") this.addLogged(exchange, event, past);
  }

  private readFrame(event: FrameEvent, isProbe: boolean) {
    if (event.dropped !== undefined && !isProbe) this.doubts.set("sdk/rejects", INCOMPLETE);
    if (event.dropped !== undefined) return void (this.conversation(event.connection).isWhole = false);
    readFrame(event).messages.forEach((message, index) => {
      const exchange = this.trace.log.exchangeOf(event.seq, index);
      const leak = exchange && this.leaks.read(event, message, exchange, this.revision);
      if (this.leaks.canTell) this.markChecked(this.revision, "jsonrpc/leaked-reply");
      // It is another session's answer, so this one's rules have nothing to say of it.
      if (leak) return this.groups.add(exchange, leak);
      if (isProbe) return;
      const past = this.conversation(event.connection, event.dir === "out" && message.method === "initialize");
      if (event.dir === "out" || !exchange) return past.sent(message);
      const isAnswer = exchange.response?.event === event;
      const request = isAnswer ? requestOf(exchange) : undefined;
      // A refusal of the first question only tells which era the server is of.
      if (request?.method === "server/discover" && message.result === undefined && !past.revision) return;
      const http = this.https.get(event.http ?? -1);
      const posted = postedBy(this.trace.log.exchangeOf(http?.request.frame));
      const subject: ServerMessage = {
        ...message,
        event,
        request,
        http,
        opener: posted[0],
        requestsPosted: posted.length,
        past,
      };

      past.agree(subject);
      this.hasReadMessage = true;
      this.revision = past.revision ?? this.revision;
      if (past.revision) this.judgeEarly(past);
      this.markChecked(past.revision, "json/invalid", "jsonrpc/not-a-message", "jsonrpc/version");
      if (message.kind === "response")
        this.markChecked(
          past.revision,
          "jsonrpc/result-and-error",
          "jsonrpc/id-mismatch",
          "jsonrpc/unmatched-response",
        );
      this.addLogged(exchange, event, past);
      if (message.kind !== "invalid") this.judge(this.rules, subject, exchange, event.seq);
      if (request && message.result !== undefined) this.readResult(subject, exchange);
      if (serverMessagesIn(message).length > 0) this.messages.push(exchange);
      past.received(subject);
      for (const extension of this.extensions) extension.observe?.(subject);
    });
  }

  private judgeEarly(past: Conversation) {
    for (const { subject, exchange } of this.early.splice(0))
      this.judge(HTTP_RULES, { ...subject, past }, exchange, exchange.seq);
  }

  private readResult({ request, result = null, past: { revision, tools } }: ServerMessage, exchange: Exchange) {
    const tool = request?.method === "tools/call" ? tools.get(at(request.params, "name")) : undefined;
    const outputSchema = at(tool, "outputSchema");
    const call = this.taskCalls.get(at(request?.params, "taskId"));
    const answer = { revision, outputSchema, item: itemOf(request), ...call, exchange };
    this.answers.push(answer);
    const taskId = at(result, "task", "taskId") ?? at(result, "taskId");
    if (tool && taskId !== undefined) this.taskCalls.set(taskId, { ...answer, first: exchange });
    if (isInterim(result, revision)) return;
    this.markChecked(revision, "sdk/rejects");
    if (outputSchema !== undefined && at(result, "isError") !== true) {
      this.markChecked(revision, "tools/output-missing");
      if (at(result, "structuredContent") !== undefined) this.markChecked(revision, "tools/output-schema");
    }
    if (request?.method !== "tools/list") return;
    for (const listed of asArray(at(result, "tools")).filter(isObject))
      this.tools.push({ tool: listed, exchange, revision });
  }

  private readTool({ tool, exchange, revision }: ListedTool) {
    this.markChecked(revision, "schema/input-not-object", "schema/invalid", "tools/invalid-header-annotation");
    if (tool.outputSchema !== undefined) this.markChecked(revision, "schema/output-not-object");
    const isForeign = (schema?: Json) => at(schema, "$schema") !== undefined && !declaredDialect(schema);
    if (severityIn("schema/invalid", revision) && [tool.inputSchema, tool.outputSchema].some(isForeign))
      this.doubts.set(
        "schema/invalid",
        "A $schema names a dialect other than draft-04, -06, -07, 2019-09 and 2020-12.",
      );
    const item = typeof tool.name === "string" ? ({ kind: "tools", name: tool.name } as const) : undefined;
    const annotation = isModern(revision) && headerAnnotationFinding(tool);
    for (const finding of toolSchemaFindings(tool, revision ?? MODERN_REVISION).concat(annotation || []))
      this.groups.add(exchange, inRevision({ ...finding, item, evidence: [exchange.seq] }, revision), true);
  }

  private judge<Subject extends { past: Conversation }>(
    rules: Rule<Subject, RequirementId>[],
    subject: Subject,
    exchange: Exchange,
    seq: number,
  ) {
    const { revision } = subject.past;
    for (const rule of rules) {
      if (!severityIn(rule.id, revision) || !applies(rule, subject)) continue;
      this.checked.add(rule.id);
      const fault = rule.fault(subject);
      if (fault) this.groups.add(exchange, violation(rule, revision, fault, [seq]));
    }
  }

  private addLogged(exchange: Exchange, event: TraceEvent, { revision }: Conversation) {
    const own =
      event.type === "finding"
        ? [event.finding]
        : exchange.findings.filter(({ evidence }) => evidence.at(-1) === event.seq);
    for (const finding of own) if (hasFact(finding.id, "protocol")) this.add(exchange, finding, revision);
  }

  private add(exchange: Exchange, finding: Finding, revision: string | undefined) {
    this.groups.add(exchange, inRevision(finding, revision));
  }

  /** For what the log, the client or the schema lint has judged: these pass unless it has found them broken. */
  private markChecked(revision: string | undefined, ...ids: RequirementId[]) {
    for (const id of ids) if (severityIn(id, revision)) this.checked.add(id);
  }
}

/** Repeats a step until it says no, with pauses for input and painting. */
async function inSlices(signal: AbortSignal | undefined, step: () => boolean | Promise<boolean>) {
  const pace = new Pace(BUSY_MS);
  while (!signal?.aborted && (await step())) {
    if (pace.isDue) await pace.rest();
  }
}

const checks = new WeakMap<Trace, PassiveCheck>();

export function passiveCheck(trace: Trace): PassiveCheck {
  const check = checks.get(trace) ?? new PassiveCheck(trace);
  checks.set(trace, check);
  return check;
}

/** What the quick rules say of one row of the log. */
export async function rowFindings(trace: Trace, exchange: Exchange, signal?: AbortSignal): Promise<Finding[]> {
  const check = passiveCheck(trace);
  await check.readEvents(signal);
  return check.groups.of(exchange);
}
