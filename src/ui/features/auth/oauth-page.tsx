import { AUTH_METHODS, GRANTS, needsUser, type OAuthSettings } from "../../../core/client/settings/oauth";
import { CopyButton } from "../../kit/copy-button";
import { Checkbox, Input, Labelled, Select, Textarea } from "../../kit/inputs";
import { PairList } from "../../kit/pair-list";
import { Fold } from "../../kit/section";
import { useTab } from "../../state/tab/context";
import { ExceptionForm, ExceptionList } from "./exceptions";
import { useAuth } from "../../state/tab/use-auth";
import type { SettingsPageProps } from "../../state/tab/feature";

type TextSetting = Exclude<keyof OAuthSettings, "grant" | "dpop" | "authMethod" | "parameters" | "exceptions">;

const GRANT_NAMES: Record<OAuthSettings["grant"], string> = {
  code: "Authorization code",
  "client-credentials": "Client credentials",
  enterprise: "Enterprise-managed",
  workload: "Workload identity",
};

const NO_CLIENT_ID: Partial<typeof GRANT_NAMES> = { code: "Registered on sign-in", workload: "None" };
const SECRETS: TextSetting[] = ["clientSecret", "idpClientSecret", "idToken", "workloadToken"];

export function OAuthPage({ config: { oauth }, change }: SettingsPageProps) {
  const redirectUri = useTab().session.auth.front?.redirectUri ?? "";
  const lacksEndpoints = useAuth(
    ({ failed }) => failed?.remedy?.kind === "setting" && failed.remedy.name === "tokenEndpoint",
  );
  const set = (part: Partial<OAuthSettings>) => change({ oauth: { ...oauth, ...part } });
  const bind = (name: TextSetting) => ({
    value: oauth[name],
    onChange: ({ target }: { target: { value: string } }) => set({ [name]: target.value }),
  });
  const field = (label: string, name: TextSetting, placeholder: string) => (
    <Labelled label={label}>
      <Input type={SECRETS.includes(name) ? "password" : "text"} placeholder={placeholder} {...bind(name)} />
    </Labelled>
  );
  return (
    <>
      <p className="text-muted">Used when the server asks for a sign-in. Most servers need none of this.</p>
      <div className="flex flex-wrap gap-2 *:basis-40">
        <Labelled label="Grant">
          <Select
            value={oauth.grant}
            onChange={({ target }) => set({ grant: GRANTS.find((grant) => grant === target.value) ?? "code" })}
          >
            {GRANTS.map((grant) => (
              <option key={grant} value={grant}>
                {GRANT_NAMES[grant]}
              </option>
            ))}
          </Select>
        </Labelled>
        {field("Scopes", "scopes", "Those the server names")}
      </div>
      {oauth.grant === "workload" && field("Workload token", "workloadToken", "The JWT that your platform issued")}
      {oauth.grant === "enterprise" && (
        <>
          {field("Identity provider", "idpIssuer", "https://login.example.com")}
          <div className="flex flex-wrap gap-2 *:basis-40">
            {field("Provider's client id", "idpClientId", "")}
            {field("Provider's client secret", "idpClientSecret", "None")}
            {field("ID token", "idToken", "Got by signing in")}
          </div>
          <p className="border-t pt-3 text-muted">At the server's authorization server, Loupe is this client:</p>
        </>
      )}
      <div className="flex flex-wrap gap-2 *:basis-40">
        {field("Client id", "clientId", NO_CLIENT_ID[oauth.grant] ?? "")}
        {field("Client secret", "clientSecret", "None")}
        <Labelled label="Client authentication">
          <Select
            value={oauth.authMethod}
            onChange={({ target }) => set({ authMethod: AUTH_METHODS.find((method) => method === target.value) ?? "" })}
          >
            <option value="">Automatic</option>
            {AUTH_METHODS.map((method) => (
              <option key={method}>{method}</option>
            ))}
          </Select>
        </Labelled>
      </div>
      {field("Client metadata document", "metadataUrl", "https://example.com/client.json")}
      {needsUser(oauth) && (
        <p className="flex items-center gap-2 text-xs">
          <span className="shrink-0 font-medium text-muted">Redirect URI</span>
          <code className="wrap-anywhere">{redirectUri}</code>
          <CopyButton iconOnly label="Copy the redirect URI" text={() => redirectUri} />
        </p>
      )}
      <Checkbox checked={oauth.dpop} onChange={({ target }) => set({ dpop: target.checked })}>
        Bind tokens to a key (DPoP)
      </Checkbox>
      <Fold title="Extra parameters" startOpen={oauth.parameters.length > 0}>
        <PairList
          noun="parameter"
          columns={["Name", "Value"]}
          placeholders={["audience", "Value"]}
          pairs={oauth.parameters}
          onChange={(parameters) => set({ parameters })}
        />
      </Fold>
      <Fold title="Private key JWT" startOpen={!!oauth.privateKey}>
        <Labelled label="Private key (PKCS #8 PEM)">
          <Textarea rows={3} className="font-mono text-xs" {...bind("privateKey")} />
        </Labelled>
        {field("Algorithm", "algorithm", "ES256, RS256, PS256…")}
      </Fold>
      <Fold
        title="Endpoints"
        startOpen={
          lacksEndpoints || !!(oauth.authorizationServer || oauth.authorizationEndpoint || oauth.tokenEndpoint)
        }
      >
        {field("Authorization server", "authorizationServer", "The first usable one that the server lists")}
        {field("Authorization endpoint", "authorizationEndpoint", "Discovered")}
        {field("Token endpoint", "tokenEndpoint", "Discovered")}
      </Fold>
      <Fold title="Exceptions" startOpen={oauth.exceptions.length > 0}>
        <ExceptionList />
        <ExceptionForm />
      </Fold>
    </>
  );
}
