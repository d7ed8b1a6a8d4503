import { MASK, maskAddress, maskBody, maskHeader } from "../secrets";
import { shellQuote } from "../text";
import type { Exchange, HttpExchange } from "./exchange";
import { readFrame, type MessageRef } from "./messages";

/** The command that repeats an HTTP request. Credentials are masked unless `secrets` asks for them. */
export function toCurl({ request }: HttpExchange, body: string | undefined, secrets = false): string {
  const url = secrets ? request.url : maskAddress(request.url, MASK);
  const headers = request.headers.map(([name, value]) => {
    const shown = secrets ? value : maskHeader(name, value);
    // To curl, "Name:" removes a header and "Name;" sends it empty.
    return `-H ${shellQuote(shown === "" ? `${name};` : `${name}: ${shown}`)}`;
  });
  return [
    `curl --no-buffer --globoff -X ${shellQuote(request.method)} --url ${shellQuote(url)}`,
    ...headers,
    ...(body === undefined
      ? []
      : [`--data-raw ${shellQuote(secrets || request.frame !== undefined ? body : maskBody(body))}`]),
  ].join(" \\\n  ");
}

/** The exchange as one JSON document, with each frame's text unchanged (as a string, if it is not JSON). */
export function toJsonText({ request, response, text, http }: Exchange): string {
  const embed = ({ event }: MessageRef) =>
    readFrame(event).parsed.ok ? event.text.trim() : JSON.stringify(event.text);
  if (request && response) return `{"request":${embed(request)},"response":${embed(response)}}`;
  if (request) return embed(request);
  const [first] = http;
  if (!first) return JSON.stringify({ text });
  const { method, url } = first.request;
  return JSON.stringify({
    method,
    url: maskAddress(url, MASK),
    status: first.response?.status,
    body: first.body && maskBody(first.body),
    error: first.error,
  });
}
