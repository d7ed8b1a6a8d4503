import type { RequirementId } from "../../base/catalogue/requirements";
import type { ListedItem } from "../../base/catalogue/table";
import type { Rule } from "../../base/finding";
import type { Json, JsonObject } from "../../json/value";
import type { ServerMessage } from "../../trace/conversation";
import type { Trace } from "../../trace/trace";
import type { ServerConfig } from "../settings/config";
import type { Call, CallOptions } from "./call";
import type { Client } from "./client";
import type { Inputs } from "./inputs";
import type { PagedList } from "./lists";
import type { Answer, Reply } from "./rpc";

/** A family of methods. `nameField` is the member of their params that a modern HTTP request repeats in Mcp-Name. */
export type Methods = { pattern: RegExp; nameField?: string };

/** Answers some of a server's requests. `serve` gives undefined for the others, and `clear` ends what is under way. */
export type RequestHost = {
  serve(method: string, params: Json | undefined, signal: AbortSignal): Promise<Answer> | undefined;
  clear(): void;
};

/** `observe` is shown each message after the rules, and may keep what they need to know of it later. */
export type ExtensionChecks = { rules: Rule<ServerMessage, RequirementId>[]; observe?(message: ServerMessage): void };

/** How a rule fared on one thing. `message` says what is wrong, or why it could not be judged. */
export type Verdict = {
  id: RequirementId;
  status: "passed" | "failed" | "unjudged";
  message?: string;
  fix: string;
  evidence: number[];
  item?: ListedItem;
};

/** As much of a session as an extension needs to make requests of its own. */
export type Caller = {
  client: Client;
  trace: Trace;
  call(method: string, params: JsonObject, options?: CallOptions): Promise<Reply>;
};

/** Something that is added to the protocol. A session speaks only the extensions that it is given. */
export type Extension = {
  /** Its key in `capabilities.extensions`. */
  id: string;
  /** What it adds to the client's capabilities, under these settings and in this revision. */
  declare(config: ServerConfig, revision: string): JsonObject | undefined;
  methods?: Methods;
  /** The values of `resultType` that it brings. */
  resultTypes?: string[];
  /** The reserved error codes that its `methods` may be answered with. */
  errorCodes?: number[];
  /** What a check reads of a server that declares it. */
  list?: PagedList;
  /** What it adds to the filter of `subscriptions/listen`, for a server with these capabilities. */
  listens?(capabilities: JsonObject): JsonObject;
  /** What it adds to the params of a call of this tool. */
  toolParams?(client: Client, tool: Json | undefined): JsonObject | undefined;
  /** Carries a call on to its end if this reply is the extension's, and gives undefined otherwise. */
  follow?(call: Call, params: JsonObject, reply: Reply): Promise<Reply> | undefined;
  /** The answer to the whole call, if the result of one of its `methods` holds it. */
  answerIn?(method: string, result: Json): Answer | undefined;
  host?(inputs: Inputs): RequestHost;
  /** Loaded on demand, since only a check needs them, and not at all if nothing in the trace does. */
  checks?(trace: Trace): Promise<ExtensionChecks> | undefined;
  /** The verdicts that need more of a trace than one message and those before it. */
  review?(trace: Trace): Promise<Verdict[]>;
  /** Runs with the probes, and fetches what `review` judges. It gives the verdicts that the trace cannot show. */
  examine?(session: Caller, signal: AbortSignal): Promise<Verdict[]>;
};
