import { decodeJwt } from "../../../core/client/auth/jwt";
import { isRenewable, type Grant } from "../../../core/client/auth/model";
import { needsUser } from "../../../core/client/settings/oauth";
import type { JsonObject } from "../../../core/json/value";
import { clip } from "../../../core/base/format";
import { Button } from "../../kit/button";
import { CopyButton } from "../../kit/copy-button";
import { Section } from "../../kit/section";
import { useTab, useView } from "../../state/tab/context";
import { JsonTree } from "../../views/viewer/json-tree";
import { AuthFindings } from "./auth-findings";
import { SignInButton, WaitingHint } from "./controls";
import { Exceptions } from "./exceptions";
import { Steps } from "./steps";
import { useAuth } from "../../state/tab/use-auth";

export function AuthorizationPane() {
  const { session } = useTab();
  const { grant, busy, challenge, presented = {} } = useAuth((state) => state);
  const hasUser = useView(({ config }) => needsUser(config.oauth));
  const canRenew = grant && (isRenewable(grant) || !hasUser);
  async function signOut() {
    // The MCP session is ended first, while its token is still good.
    await session.disconnect();
    await session.auth.signOut();
  }
  return (
    <div className="h-full overflow-y-auto p-4">
      <div className="mx-auto flex max-w-4xl flex-col gap-3">
        <div className="flex flex-wrap items-center gap-2">
          <h2 className="mr-auto text-base font-semibold @max-md:basis-full">
            {grant ? "Signed in" : "Not signed in"}
          </h2>
          {grant && <CopyButton label="Access token" text={() => grant.tokens.access_token} />}
          {canRenew && (
            <Button data-command="Refresh the token" disabled={busy} onClick={() => void session.auth.refresh()}>
              Refresh the token
            </Button>
          )}
          {grant ? (
            <Button data-command="Sign out" onClick={() => void signOut()}>
              Sign out
            </Button>
          ) : (
            !challenge && <SignInButton />
          )}
        </div>
        {!challenge && <WaitingHint />}
        {grant && <Terms grant={grant} />}
        {!challenge && <AuthFindings />}
        <Exceptions />
        <Section title="Steps">
          <Steps />
        </Section>
        {grant && <Claims title="Access token" jwt={decodeJwt(grant.tokens.access_token)} />}
        {Object.entries({ ...idTokenOf(grant), ...presented }).map(([title, jwt]) => (
          <Claims key={title} title={title} jwt={jwt} />
        ))}
      </div>
    </div>
  );
}

function idTokenOf(grant: Grant | undefined) {
  const token = grant?.identity?.idToken ?? grant?.tokens.id_token;
  return token ? { "ID token": decodeJwt(token) } : {};
}

function Terms({ grant }: { grant: Grant }) {
  const { metadata, clientId, resource, tokens, requested, expiresAt, identity } = grant;
  const rows = {
    ...(identity && { "Identity provider": identity.metadata.issuer }),
    Issuer: metadata.issuer,
    Client: clientId || "None",
    Resource: resource,
    Scopes: tokens.scope || requested || "None",
    Token: `${tokens.token_type}, ${expiresAt ? `valid until ${new Date(expiresAt).toLocaleString()}` : "no stated expiry"}`,
  };
  return (
    <dl className="grid grid-cols-[auto_1fr] gap-x-4 gap-y-0.5">
      {Object.entries(rows).map(([name, value]) => (
        <div key={name} className="contents">
          <dt className="text-muted">{name}</dt>
          <dd className="wrap-anywhere">{clip(value, 2000)}</dd>
        </div>
      ))}
    </dl>
  );
}

function Claims({ title, jwt }: { title: string; jwt: JsonObject | undefined }) {
  return (
    <Section title={jwt ? `${title} (decoded, not verified)` : title}>
      {jwt ? (
        <JsonTree value={jwt} label={`${title} claims`} />
      ) : (
        <p className="text-muted">It is opaque: not a signed JWT.</p>
      )}
    </Section>
  );
}
