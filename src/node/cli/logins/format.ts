import * as z from "zod/mini";
import { COMMON } from "../../../core/base/catalogue/common";
import type { SavedSignIn } from "../../../core/client/auth/model";
import { AUTH_METHODS, EXCEPTION_KINDS, GRANTS, type OAuthSettings } from "../../../core/client/settings/oauth";
import { parseJson } from "../../../core/json/parse";
import { asNumber, at, formatPath, toPlain } from "../../../core/json/value";

const FORMAT = "mcp-loupe-logins";
/** Version 1 has no enterprise or workload sign-in, and so lacks their settings. */
const VERSION = 2;

/** A kept sign-in, with the settings that it was made with. */
export type Login = SavedSignIn & { oauth: OAuthSettings };

/** By the server's URL. */
export type Logins = Record<string, Login | undefined>;

const text = z.string();
const url = text.check(z.refine((value) => URL.canParse(value)));

const optionalText = z._default(text, "");
const metadata = z.looseObject({ issuer: text, token_endpoint: url });

const LOGIN = z.looseObject({
  oauth: z.looseObject({
    grant: z.enum(GRANTS),
    clientId: text,
    clientSecret: text,
    privateKey: text,
    algorithm: text,
    metadataUrl: text,
    scopes: text,
    dpop: z.boolean(),
    authorizationEndpoint: text,
    tokenEndpoint: text,
    authorizationServer: text,
    authMethod: z.enum([...AUTH_METHODS, ""]),
    redirectUri: text,
    idpIssuer: optionalText,
    idpClientId: optionalText,
    idpClientSecret: optionalText,
    idToken: optionalText,
    workloadToken: optionalText,
    tokenFile: optionalText,
    parameters: z.array(z.tuple([text, text])),
    exceptions: z.array(z.looseObject({ kind: z.enum(EXCEPTION_KINDS), value: text })),
  }),
  clients: z.array(z.looseObject({ issuer: text, client: z.looseObject({ client_id: text }) })),
  grant: z.optional(
    z.looseObject({
      serverUrl: url,
      resource: text,
      clientId: text,
      metadata,
      tokens: z.looseObject({ access_token: text, token_type: text, refresh_token: z.optional(text) }),
      expiresAt: z.optional(z.number()),
      identity: z.optional(z.looseObject({ metadata, clientId: text, idToken: text, refreshToken: z.optional(text) })),
    }),
  ),
});

const FILE = z.object({ format: z.literal(FORMAT), version: z.literal([1, VERSION]), servers: z.record(text, LOGIN) });

/** Throws a Failure for a damaged or newer file. Its message quotes nothing, since the file is full of secrets. */
export function parseLogins(content: string, path: string): Logins {
  const damaged = (why: string) =>
    COMMON.failure(
      "input/file",
      `${path} is damaged: ${why}.`,
      "Loupe leaves it as it is. Mend it, or delete it and log in again.",
    );
  const parsed = parseJson(content, { lenient: true });
  if (!parsed.ok) throw damaged(`it is not JSON at line ${parsed.error.line}, column ${parsed.error.column}`);
  const version = asNumber(at(parsed.value, "version")) ?? 0;
  if (version > VERSION) {
    const message = `${path} is of version ${version}, and this Loupe reads only up to version ${VERSION}.`;
    throw COMMON.failure("input/file", message, "Loupe leaves it as it is. Use the newer Loupe that wrote it.");
  }
  const read = FILE.safeParse(toPlain(parsed.value));
  if (read.success) return read.data.servers;
  throw damaged(`${formatPath(read.error.issues[0]?.path.map(String) ?? []) || "its content"} is missing or wrong`);
}

export const printLogins = (servers: Logins): string =>
  `${JSON.stringify({ format: FORMAT, version: VERSION, servers }, null, 2)}\n`;
