// Gemini's generateContent. This adapter is our own because @ai-sdk/google 3.0.152 rounded large numbers in arguments,
// and dropped maximum, default, pattern and additionalProperties from a schema.
import { textAt } from "../../json/spans";
import { asArray, asNumber, asString, at, type Json } from "../../json/value";
import { badCall, cut, unreadable } from "./faults";
import type { AnswerPart, ContentPart, ModelMessage } from "./model";
import { addText, argumentsAsObject, filesIn, isPdf, textIn, withFilesOf } from "./adapter";
import type { Adapter, Turn } from "./adapter";

/** What Google's documentation gives as the signature of a call that another model made. */
const NO_SIGNATURE = "skip_thought_signature_validator";
const MODES = { auto: "AUTO", required: "ANY", none: "NONE" };
const FILTERED = /SAFETY|RECITATION|BLOCKLIST|PROHIBITED|SPII|LANGUAGE/;

const takes = (type: string) => isPdf(type) || /^(image\/(png|jpeg|webp|hei[cf])$|audio\/|video\/)/.test(type);

const contentPart = (part: ContentPart): Json =>
  part.type === "text" ? { text: part.text } : { inlineData: { mimeType: part.mimeType, data: part.base64 } };

function modelParts(parts: AnswerPart[], isOwn: boolean): Json[] {
  const firstCall = parts.find(({ type }) => type === "call");
  return parts.flatMap((part): Json[] => {
    const thoughtSignature = at(part.echo, "thoughtSignature");
    if (part.type !== "call") {
      const thought = part.type === "reasoning" || undefined;
      return thought && !thoughtSignature ? [] : [{ text: part.text, thought, thoughtSignature }];
    }
    const functionCall = { id: at(part.echo, "id"), name: part.name, args: argumentsAsObject(part.argumentsText) };
    return [
      { functionCall, thoughtSignature: thoughtSignature ?? (!isOwn && part === firstCall ? NO_SIGNATURE : undefined) },
    ];
  });
}

function contentsOf(messages: ModelMessage[]): Json[] {
  const contents: Json[] = [];
  // A call's id goes back only if Gemini gave it one.
  const ids = new Map<string, Json | undefined>();
  const results: Json[] = [];
  const files: Json[] = [];
  for (const [index, message] of messages.entries()) {
    if (message.role === "user") contents.push({ role: "user", parts: message.parts.map(contentPart) });
    else if (message.role === "assistant") {
      for (const part of message.parts) if (part.type === "call") ids.set(part.id, at(part.echo, "id"));
      const parts = modelParts(
        message.parts,
        message.parts.some(({ type, echo }) => type === "call" && echo),
      );
      if (parts.length > 0) contents.push({ role: "model", parts });
    } else {
      const response = { [message.isError ? "error" : "output"]: textIn(message.parts) };
      results.push({ functionResponse: { id: ids.get(message.callId), name: message.name, response } });
      files.push(...filesIn(message.parts).map(contentPart));
      if (messages[index + 1]?.role !== "tool")
        contents.push({ role: "user", parts: [...results.splice(0), ...files.splice(0)] });
    }
  }
  return contents;
}

function bodyOf({ request }: Turn): Json {
  const { system, tools, toolChoice = "auto", temperature, maxTokens, stopSequences } = request;
  const functionDeclarations = tools.map(({ name, description = "", inputSchema }) => ({
    name,
    description,
    parametersJsonSchema: inputSchema,
  }));
  const mode = request.strict && toolChoice === "auto" ? "VALIDATED" : MODES[toolChoice];
  return {
    systemInstruction: system ? { parts: [{ text: system }] } : undefined,
    contents: contentsOf(withFilesOf(request, takes)),
    ...(tools.length > 0 && { tools: [{ functionDeclarations }], toolConfig: { functionCallingConfig: { mode } } }),
    generationConfig: { temperature, maxOutputTokens: maxTokens, stopSequences },
  };
}

export const ask: Adapter = async (turn) => {
  const { draft } = turn;
  const model = encodeURIComponent(turn.settings.name.replace(/^models\//, ""));
  for await (const { text, json } of await turn.send(`models/${model}:streamGenerateContent?alt=sse`, bodyOf(turn))) {
    if (!["candidates", "promptFeedback", "usageMetadata", "responseId"].some((name) => at(json, name))) {
      if (json === undefined) break;
      throw unreadable(text);
    }
    const path = ["candidates", 0, "content", "parts"];
    for (const [place, part] of asArray(at(json, ...path)).entries()) {
      const thoughtSignature = asString(at(part, "thoughtSignature"));
      const call = at(part, "functionCall");
      if (call) {
        const id = asString(at(call, "id"));
        const argumentsText = (at(call, "args") && textAt(text, [...path, place, "functionCall", "args"])) || "{}";
        const name = asString(at(call, "name")) ?? "";
        draft.parts.push({ type: "call", id: id ?? "", name, argumentsText, echo: { id, thoughtSignature } });
        continue;
      }
      const type = at(part, "thought") === true ? "reasoning" : "text";
      addText(draft, type, asString(at(part, "text")));
      if (!thoughtSignature) continue;
      const last = draft.parts.at(-1);
      if (last?.type === type && last.echo === undefined) last.echo = { thoughtSignature };
      else draft.parts.push({ type, text: "", echo: { thoughtSignature } });
    }

    const count = (name: string) => asNumber(at(json, "usageMetadata", `${name}TokenCount`));
    if (count("prompt") !== undefined)
      draft.usage = {
        input: count("prompt"),
        // The other APIs count reasoning as output.
        output: (count("candidates") ?? 0) + (count("thoughts") ?? 0),
        reasoning: count("thoughts"),
        cached: count("cachedContent"),
      };
    turn.changed();

    const reason = asString(at(json, "candidates", 0, "finishReason")) ?? "";
    if (at(json, "promptFeedback", "blockReason") || FILTERED.test(reason)) draft.end = "filtered";
    else if (reason === "MAX_TOKENS") draft.end = "length";
    else if (/_CALLS?$/.test(reason) && reason !== "FUNCTION_CALL")
      throw badCall(`${reason}.`, asString(at(json, "candidates", 0, "finishMessage")));
    else if (/^(STOP|FUNCTION_CALL)$/.test(reason)) draft.end = "done";
    else if (reason && reason !== "FINISH_REASON_UNSPECIFIED") throw cut(`its finish reason is ${reason}`);
  }
};
