// Chat Completions. This adapter is our own because @ai-sdk/openai-compatible 2.0.92 made two valid calls of the
// arguments {"a":1}{"a":2}, failed an OpenRouter stream that has no finish reason, and dropped reasoning_details.
import { textAt } from "../../json/spans";
import { asArray, asNumber, asObject, asString, at, type Json, type JsonObject } from "../../json/value";
import { cut, unreadable } from "./faults";
import type { AnswerPart, ContentPart, ModelCall, ModelMessage } from "./model";
import { presetsAt } from "./presets";
import { addText, argumentsAsText, filesIn, isImage, isPdf, textIn, withFilesOf } from "./adapter";
import type { Adapter, Draft, Turn } from "./adapter";

const AUDIO: Record<string, string> = { "audio/wav": "wav", "audio/mpeg": "mp3", "audio/mp3": "mp3" };
const ENDS: Record<string, Draft["end"]> = { length: "length", model_length: "length", content_filter: "filtered" };

function contentPart(part: ContentPart): Json {
  if (part.type === "text") return { type: "text", text: part.text };
  const { mimeType, base64 } = part;
  const url = `data:${mimeType};base64,${base64}`;
  if (isImage(mimeType)) return { type: "image_url", image_url: { url } };
  if (isPdf(mimeType)) return { type: "file", file: { filename: "file.pdf", file_data: url } };
  return { type: "input_audio", input_audio: { data: base64, format: AUDIO[mimeType] } };
}

function assistantMessage(parts: AnswerPart[]): Json {
  const calls = parts.filter((part) => part.type === "call");
  const reasoning = parts.flatMap((part) => (part.type === "reasoning" ? part : []));
  const isWanted = reasoning.some(({ echo }) => at(echo, "field") === "reasoning_content");
  const toolCalls = calls.map(({ id, name, argumentsText, echo }) => ({
    id,
    type: "function",
    function: { name, arguments: argumentsAsText(argumentsText) },
    extra_content: at(echo, "extra_content"),
  }));
  return {
    role: "assistant",
    content: textIn(parts),
    reasoning_content: isWanted ? reasoning.map(({ text }) => text).join("") : undefined,
    reasoning_details: reasoning.map(({ echo }) => at(echo, "reasoning_details")).find(Boolean),
    tool_calls: calls.length > 0 ? toolCalls : undefined,
  };
}

function messagesOf(messages: ModelMessage[]): Json[] {
  // A tool's message takes only text, so its files follow the last result as the user's.
  const files: ContentPart[] = [];
  return messages.flatMap((message, index): Json[] => {
    if (message.role === "assistant") return [assistantMessage(message.parts)];
    const own = filesIn(message.parts);
    if (message.role === "user")
      return [{ role: "user", content: own.length > 0 ? message.parts.map(contentPart) : textIn(message.parts) }];
    if (own.length > 0) files.push({ type: "text", text: `From the result of ${message.name}:` }, ...own);
    const result = { role: "tool", tool_call_id: message.callId, content: textIn(message.parts) };
    if (files.length === 0 || messages[index + 1]?.role === "tool") return [result];
    return [result, { role: "user", content: files.splice(0).map(contentPart) }];
  });
}

function bodyOf({ settings, request }: Turn): Json {
  const { system, tools, strict } = request;
  const messages = withFilesOf(request, (type) => isImage(type) || isPdf(type) || Object.hasOwn(AUDIO, type));
  const functions = tools.map(({ name, description, inputSchema }) => ({
    type: "function",
    function: { name, description, parameters: inputSchema, strict: strict || undefined },
  }));
  // OpenAI's reasoning models refuse the older name, and many other servers ignore the newer.
  const limit = presetsAt(settings.url)[0]?.id === "openai" ? "max_completion_tokens" : "max_tokens";
  return {
    model: settings.name,
    messages: [...(system ? [{ role: "system", content: system }] : []), ...messagesOf(messages)],
    ...(tools.length > 0 && { tools: functions, tool_choice: request.toolChoice }),
    temperature: request.temperature,
    [limit]: request.maxTokens,
    stop: request.stopSequences?.length ? request.stopSequences : undefined,
    stream: true,
    stream_options: { include_usage: true },
  };
}

/** OpenRouter streams each detail of the reasoning in pieces, and wants it back whole. */
function addDetail(details: JsonObject[], piece: JsonObject) {
  const last = details.at(-1);
  const key = ["text", "summary"].find((name) => piece.type === `reasoning.${name}`);
  if (!last || !key || last.type !== piece.type || last.index !== piece.index) return void details.push({ ...piece });
  const text = (asString(last[key]) ?? "") + (asString(piece[key]) ?? "");
  const given = Object.entries(piece).filter(([, value]) => value !== null && value !== "");
  details[details.length - 1] = { ...last, ...Object.fromEntries(given), [key]: text };
}

export const ask: Adapter = async (turn) => {
  const { draft } = turn;
  const byIndex = new Map<number | undefined, ModelCall & { echo?: Json }>();
  const details: JsonObject[] = [];
  let field: string | undefined;
  let isChat = false;

  function addCall(piece: Json, objectText: () => string | undefined) {
    const index = asNumber(at(piece, "index"));
    const id = asString(at(piece, "id")) ?? "";
    const name = asString(at(piece, "function", "name")) ?? "";
    const written = at(piece, "function", "arguments") ?? "";
    let call = byIndex.get(index);
    // Some servers give every call the same index, or none. Others repeat the name, or change the id, in each piece.
    const isAnother =
      name && call?.name && (id && call.id ? id !== call.id : index === undefined && call.argumentsText);
    if (!call || isAnother) {
      call = { type: "call", id, name, argumentsText: "" };
      byIndex.set(index, call);
      draft.parts.push(call);
    }
    call.id ||= id;
    if (name !== call.name) call.name += name;
    call.argumentsText += asString(written) ?? objectText() ?? "";
    const extra = at(piece, "extra_content");
    if (extra) call.echo = { extra_content: extra };
  }

  for await (const { text, json } of await turn.send("chat/completions", bodyOf(turn))) {
    if (json === undefined) {
      if (isChat) draft.end ??= "done";
      break;
    }
    isChat ||= at(json, "choices") !== undefined;
    const choice = at(json, "choices", 0);
    const key = at(choice, "delta") ? "delta" : "message";
    const delta = at(choice, key);
    if (asString(at(delta, "reasoning_content"))) field = "reasoning_content";
    addText(draft, "reasoning", asString(at(delta, "reasoning_content")) || asString(at(delta, "reasoning")));
    for (const piece of asArray(at(delta, "reasoning_details"))) addDetail(details, asObject(piece) ?? {});
    // Mistral's reasoning models send a list of typed parts.
    for (const part of asArray(at(delta, "content"))) {
      for (const thought of asArray(at(part, "thinking"))) addText(draft, "reasoning", asString(at(thought, "text")));
      addText(draft, "text", asString(at(part, "text")));
    }
    addText(draft, "text", asString(at(delta, "content")) || asString(at(delta, "refusal")));
    for (const [place, piece] of asArray(at(delta, "tool_calls")).entries())
      addCall(piece, () => textAt(text, ["choices", 0, key, "tool_calls", place, "function", "arguments"]));

    const reason = asString(at(choice, "finish_reason"));
    if (reason === "error") throw cut('its finish reason is "error"');
    if (reason || (delta && key === "message"))
      draft.end = (asString(at(ENDS, reason ?? "")) as Draft["end"]) ?? "done";
    const usage = at(json, "usage") ?? at(json, "x_groq", "usage");
    if (usage)
      draft.usage = {
        input: asNumber(at(usage, "prompt_tokens")),
        output: asNumber(at(usage, "completion_tokens")),
        reasoning: asNumber(at(usage, "completion_tokens_details", "reasoning_tokens")),
        cached: asNumber(at(usage, "prompt_tokens_details", "cached_tokens")),
      };
    if (!isChat && key === "message" && !usage && at(json, "id") === undefined && at(json, "type") !== "ping")
      throw unreadable(text);
    turn.changed();
  }

  if (!field && details.length === 0) return;
  const echo = { field, reasoning_details: details.length > 0 ? details : undefined };
  const reasoning = draft.parts.find(({ type }) => type === "reasoning");
  if (reasoning) reasoning.echo = echo;
  else draft.parts.unshift({ type: "reasoning", text: "", echo });
};
