import { reserved } from "../../../base/spec/revisions";
import type { Extension } from "../../protocol/extension";
import type { OAuthSettings } from "../../settings/oauth";

/** These only tell the server how the client signs in. The signing in itself is in `auth`. */
function declaredWith(grant: OAuthSettings["grant"], name: string): Extension {
  const id = reserved(name);
  return { id, declare: ({ oauth }) => (oauth.grant === grant ? { extensions: { [id]: {} } } : undefined) };
}

export const clientCredentials = declaredWith("client-credentials", "oauth-client-credentials");
export const enterprise = declaredWith("enterprise", "enterprise-managed-authorization");
