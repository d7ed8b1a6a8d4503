import { clip } from "../../base/format";
import { asString, at, isObject, type JsonPath } from "../../json/value";
import { oauthFailure } from "./failures";
import { LenientFields } from "./fields";
import type { OAuthClient, Tokens } from "./model";
import type { OAuthResponse, OAuthRequests } from "./requests";

/** An authorization server's no, in whatever shape it came. A redirect has no `status`. */
export type OAuthRefusal = { status?: number; code?: string; description?: string };

// Beside the standard's names, those that providers and web frameworks use.
const CODE_PATHS = [["error"], ["error_code"], ["errorCode"], ["error", "code"], ["error", "status"], ["code"]];
const DESCRIPTION_PATHS = [
  ["error_description"],
  ["errorSummary"],
  ["message"],
  ["msg"],
  ["detail"],
  ["error", "message"],
  ["detail", 0, "msg"],
];

/** The refusal in an answer that lacks the `wanted` member, or has an error status. Some come with 200. */
export function refusalIn(
  { response: { ok, status }, text }: OAuthResponse,
  wanted?: string,
): OAuthRefusal | undefined {
  const fields = LenientFields.parse(text);
  const first = (paths: JsonPath[]) => paths.map((path) => asString(at(fields?.members, ...path))).find(Boolean);
  const code = first(CODE_PATHS);
  const description = first(DESCRIPTION_PATHS);
  if (ok) return fields?.has("error") && !(wanted && fields.has(wanted)) ? { status, code, description } : undefined;
  const plain = code || text.trimStart().startsWith("<") ? "" : clip(text.trim(), 300);
  return { status, code, description: description ?? (plain || undefined) };
}

/** Whether asking again later may do. */
export const isTransient = ({ status = 0, code }: OAuthRefusal): boolean =>
  status >= 500 || status === 408 || status === 429 || code === "server_error" || code === "temporarily_unavailable";

export const isAboutClient = ({ code = "", description = "", status }: OAuthRefusal): boolean =>
  code === "invalid_client" ||
  /client[_ ](id|secret|credentials\b(?! grant))/i.test(`${code} ${description}`) ||
  (status === 401 && code !== "invalid_grant");

/** The fields of an answer that must have the `wanted` member. Some providers wrap theirs in an envelope. */
export function fieldsWith(
  wanted: string,
  what: string,
  { text }: OAuthResponse,
): { fields: LenientFields; value: string } {
  const outer = LenientFields.parse(text);
  const members = Object.entries(outer?.members ?? {});
  const wrapped = outer?.has(wanted) ? undefined : members.find(([, member]) => at(member, wanted));
  const fields = wrapped && isObject(wrapped[1]) ? new LenientFields(wrapped[1]) : outer;
  if (wrapped) fields?.odd(`${wanted} is inside ${clip(wrapped[0], 60)}`);
  const value = fields?.text(wanted);
  if (fields && value) return { fields, value };
  const names = members.map(([name]) => name).join(", ") || "none";
  const flaw = outer
    ? `has no ${wanted}. Its members are: ${names}`
    : text.trim()
      ? "is not a JSON object"
      : "is empty";
  const fix = "Check that the endpoint's URL is right, and that no gateway answers in its place.";
  throw oauthFailure("oauth/step-failed", `The ${what} ${flaw}.`, fix);
}

function tokenType(fields: LenientFields): string {
  const type = fields.text("token_type");
  if (type && /^(bearer|dpop)$/i.test(type)) return type;
  fields.odd(`token_type is ${type ? `"${clip(type, 40)}"` : "missing"}, so Bearer is assumed`);
  return "Bearer";
}

function grantedScope(fields: LenientFields, requested = ""): string | undefined {
  const scope = fields.text("scope");
  if (!scope?.includes(",") || requested.includes(",")) return scope;
  fields.odd("scope is separated by commas, not spaces");
  return scope.replace(/\s*,\s*/g, " ");
}

export function readTokens(requests: OAuthRequests, answer: OAuthResponse, requested: string | undefined): Tokens {
  const { fields, value: access_token } = fieldsWith("access_token", "token answer", answer);
  if (!/^[\x21-\x7e]+$/.test(access_token))
    throw oauthFailure(
      "oauth/bad-token",
      "The access token cannot be sent in a header.",
      "Issue tokens of visible ASCII.",
    );
  if (answer.response.status !== 200) fields.odd(`its status is ${answer.response.status}, not 200`);
  const tokens = {
    access_token,
    token_type: tokenType(fields),
    refresh_token: fields.text("refresh_token"),
    id_token: fields.text("id_token"),
    scope: grantedScope(fields, requested),
    expires_in: fields.number("expires_in"),
  };
  requests.noteOddFields("oauth/odd-token", "token answer", "RFC 6749", fields);
  return tokens;
}

export function readRegistration(requests: OAuthRequests, answer: OAuthResponse): OAuthClient {
  const { fields, value: client_id } = fieldsWith("client_id", "registration answer", answer);
  if (!fields.list("redirect_uris")) fields.odd("redirect_uris is missing");
  const client = {
    client_id,
    client_secret: fields.text("client_secret"),
    client_secret_expires_at: fields.number("client_secret_expires_at"),
    token_endpoint_auth_method: fields.text("token_endpoint_auth_method"),
    scope: fields.text("scope"),
  };
  requests.noteOddFields("oauth/odd-registration", "registration answer", "RFC 7591", fields);
  return client;
}
