// What the adapters that rest on the AI SDK's provider packages share. We use those where we can, since they follow
// the vendors' changes. They are of the 3.x line, because 4.x warns on installing under Node 20.
import "../../base/no-eval";
import type {
  LanguageModelV3,
  LanguageModelV3CallOptions,
  LanguageModelV3Message,
  LanguageModelV3StreamPart,
  SharedV3ProviderOptions,
} from "@ai-sdk/provider";
import { MODELS } from "../../base/catalogue/models";
import { messageOf, toFailure, type Failure } from "../../base/finding";
import type { HeaderList } from "../../base/headers";
import { tryParseJson } from "../../json/parse";
import { asObject, asString, at, toPlain, type Json, type JsonObject } from "../../json/value";
import type { AnswerPart, ContentPart, ModelCall, ModelMessage } from "./model";
import { unreadable } from "./faults";
import { filesIn, isImage, isPdf, textIn, withFilesOf, type ApiEvent, type Draft, type Turn } from "./adapter";

export type SdkApi = {
  path: string;
  model(name: string, options: { apiKey: string; baseURL: string; fetch: typeof fetch }): LanguageModelV3;
  options: SharedV3ProviderOptions;
  /** Puts the schemas and the arguments, which the package would round, into the body that it has made. */
  complete(body: JsonObject, calls: ModelCall[]): void;
  headers?(wanted: Headers): HeaderList;
  /** The events that the package is to read in place of this one. */
  translate(event: ApiEvent): string[];
  /** Whether the API ends a whole answer with this event. */
  isLast(event: Json | undefined): boolean;
};

// The package sees neither the key nor the URL.
const STAND_INS = { apiKey: "none", baseURL: "https://model.invalid" };
const ENDS: Partial<Record<string, Draft["end"]>> = { length: "length", "content-filter": "filtered" };

const echoOf = ({ echo }: AnswerPart) => toPlain(asObject(echo)) as SharedV3ProviderOptions | undefined;

function resultOf(parts: ContentPart[], isError: boolean) {
  if (isError || filesIn(parts).length === 0)
    return { type: isError ? "error-text" : "text", value: textIn(parts) } as const;
  const value = parts.map((part) => {
    if (part.type === "text") return part;
    const file = { data: part.base64, mediaType: part.mimeType };
    return isImage(part.mimeType) ? { type: "image-data" as const, ...file } : { type: "file-data" as const, ...file };
  });
  return { type: "content", value } as const;
}

/** Another API's ids may hold characters that Anthropic refuses, such as Kimi's `functions.search:0`. */
const idOf = (id: string) => id.replace(/[^\w-]/g, (letter) => `-${letter.charCodeAt(0)}-`);

function toSdk(message: ModelMessage): LanguageModelV3Message {
  if (message.role === "tool") {
    const output = resultOf(message.parts, message.isError);
    return {
      role: "tool",
      content: [{ type: "tool-result", toolCallId: idOf(message.callId), toolName: message.name, output }],
    };
  }
  if (message.role === "user") {
    const content = message.parts.map((part) =>
      part.type === "text" ? part : { type: "file" as const, data: part.base64, mediaType: part.mimeType },
    );
    return { role: "user", content };
  }
  const content = message.parts
    .filter((part) => part.type !== "text" || part.text.trim())
    .map((part) =>
      part.type === "call"
        ? {
            type: "tool-call" as const,
            toolCallId: idOf(part.id),
            toolName: part.name,
            input: {},
            providerOptions: echoOf(part),
          }
        : { type: part.type, text: part.text, providerOptions: echoOf(part) },
    );
  return { role: "assistant", content };
}

function optionsOf({ request }: Turn, api: SdkApi): LanguageModelV3CallOptions {
  const { system, tools, toolChoice, strict } = request;
  const messages = withFilesOf(request, (type) => isImage(type) || isPdf(type)).map(toSdk);
  return {
    prompt: system ? [{ role: "system", content: system }, ...messages] : messages,
    tools: tools.map(({ name, description }) => ({
      type: "function",
      name,
      description,
      inputSchema: { type: "object" },
      strict: strict || undefined,
    })),
    toolChoice: toolChoice && { type: toolChoice },
    temperature: request.temperature,
    maxOutputTokens: request.maxTokens,
    stopSequences: request.stopSequences?.length ? request.stopSequences : undefined,
    providerOptions: api.options,
  };
}

/** Folds the package's stream into the draft. */
function folder(draft: Draft): (event: LanguageModelV3StreamPart) => void {
  const open = new Map<string, AnswerPart>();
  function partFor(key: string, fresh: AnswerPart, metadata: unknown) {
    const part = open.get(key) ?? fresh;
    if (part === fresh) draft.parts.push(part);
    open.set(key, part);
    if (metadata) part.echo = tryParseJson(JSON.stringify(metadata));
    return part;
  }
  const call = (id: string, name: string): ModelCall => ({ type: "call", id, name, argumentsText: "" });

  return (event) => {
    if (event.type === "stream-start") {
      for (const warning of event.warnings)
        if (warning.type === "unsupported" && /^(temperature|stopSequences|strict|toolChoice)$/.test(warning.feature))
          draft.ignored.push(`The setting ${warning.feature} was not sent. ${warning.details ?? "This API lacks it."}`);
    } else if (event.type === "tool-input-start") {
      open.delete(`call ${event.id}`);
      partFor(`call ${event.id}`, call(event.id, event.toolName), undefined);
    } else if (event.type === "tool-input-delta") {
      const part = open.get(`call ${event.id}`);
      if (part?.type === "call") part.argumentsText += event.delta;
    } else if (event.type === "tool-call") {
      const part = partFor(`call ${event.toolCallId}`, call(event.toolCallId, event.toolName), event.providerMetadata);
      Object.assign(part, { argumentsText: event.input });
    } else if (event.type === "finish") {
      const { inputTokens, outputTokens } = event.usage;
      const { total: input, cacheRead: cached } = inputTokens;
      draft.usage = { input, output: outputTokens.total, reasoning: outputTokens.reasoning, cached };
      draft.end = ENDS[event.finishReason.unified] ?? "done";
    } else if (/^(text|reasoning)-/.test(event.type) && "id" in event) {
      const type = event.type.startsWith("text") ? "text" : "reasoning";
      const metadata = "providerMetadata" in event ? event.providerMetadata : undefined;
      const part = partFor(`${type} ${event.id}`, { type, text: "" }, metadata);
      if ("delta" in event && part.type !== "call") part.text += event.delta;
    }
  };
}

/** Lets a provider package write the request and read the events. The connection and its faults stay ours. */
export async function askWith(api: SdkApi, turn: Turn): Promise<void> {
  const { draft, request } = turn;
  const calls = request.messages.flatMap(({ parts }) => parts.filter((part) => part.type === "call"));
  // A package wraps what is thrown through it, so the failure is kept aside.
  const seen: { failure?: Failure; isWhole?: boolean; isSent?: boolean; odd?: unknown } = {};

  async function relay(_url: unknown, init?: RequestInit): Promise<Response> {
    const body = asObject(tryParseJson(asString(init?.body as Json) ?? "")) ?? {};
    api.complete(body, calls);
    seen.isSent = true;
    const events = await turn
      .send(api.path, body, api.headers?.(new Headers(init?.headers)))
      .catch((error: unknown) => {
        throw (seen.failure = toFailure(error));
      });
    const stream = new ReadableStream<Uint8Array>({
      async pull(controller) {
        const next = seen.isWhole
          ? undefined
          : await events.next().catch((error: unknown) => void (seen.failure = toFailure(error)));
        const event = next?.value;
        if (!event || event.json === undefined) return controller.close();
        if (api.isLast(event.json)) seen.isWhole = true;
        if (at(event.json, "type") === undefined) seen.odd ??= event.text;
        const lines = api.translate(event).map((text) => `data: ${text.replace(/[\r\n]/g, " ")}\n\n`);
        controller.enqueue(new TextEncoder().encode(lines.join("")));
      },
    });
    return new Response(stream, { headers: { "content-type": "text/event-stream" } });
  }

  try {
    const { stream } = await api
      .model(turn.settings.name, { ...STAND_INS, fetch: relay })
      .doStream(optionsOf(turn, api));
    const fold = folder(draft);
    const reader = stream.getReader();
    for (let next = await reader.read(); !next.done; next = await reader.read()) {
      if (next.value.type === "error") seen.odd ??= next.value.error;
      fold(next.value);
      turn.changed();
    }
  } catch (error) {
    if (!seen.isSent)
      throw MODELS.failure(
        "model/settings",
        `The request could not be made: ${messageOf(error)}`,
        "Change the settings.",
      );
    seen.odd ??= error;
  }
  draft.parts = draft.parts.filter((part) => part.type !== "text" || part.text);
  if (seen.failure) throw seen.failure;
  // An event that the package could not read may have been a piece of a call.
  if (seen.odd !== undefined && (seen.isWhole || draft.parts.length === 0)) throw unreadable(messageOf(seen.odd));
  if (!seen.isWhole) draft.end = undefined;
}
