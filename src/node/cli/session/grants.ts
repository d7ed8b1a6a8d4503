import { existsSync } from "node:fs";
import { resolve } from "node:path";
import type { OAuthSettings } from "../../../core/client/settings/oauth";
import { usageError } from "../../terminal/exit";
import { readReferenced, readVariable, unreadable } from "../files/input";
import { ID_TOKEN_VARIABLE, IDP_SECRET_VARIABLE, WORKLOAD_VARIABLE, type OAuthFlags } from "../flags/oauth";

/** Absolute, since a kept login is used from any folder. It is not read yet: a pipe can be read only once. */
function tokenFile(path: string | undefined): string {
  if (path === undefined) return "";
  if (!existsSync(path)) throw unreadable(path, { code: "ENOENT" });
  return resolve(path);
}

function enterprise(idpIssuer: string, { idpClientId, idTokenFile }: OAuthFlags): Partial<OAuthSettings> {
  if (!idpClientId) throw usageError("--idp needs Loupe's client there.", "Give its id with --idp-client-id.");
  const idpClientSecret = readVariable(IDP_SECRET_VARIABLE) ?? "";
  const idToken = idTokenFile === undefined ? (readVariable(ID_TOKEN_VARIABLE) ?? "") : "";
  return { grant: "enterprise", idpIssuer, idpClientId, idpClientSecret, idToken, tokenFile: tokenFile(idTokenFile) };
}

function workload({ workloadTokenFile }: OAuthFlags): Partial<OAuthSettings> {
  if (workloadTokenFile !== undefined) return { grant: "workload", tokenFile: tokenFile(workloadTokenFile) };
  const workloadToken = readVariable(WORKLOAD_VARIABLE);
  if (workloadToken) return { grant: "workload", workloadToken };
  throw usageError("--workload-identity needs a JWT.", `Set ${WORKLOAD_VARIABLE}, or give --workload-token-file.`);
}

/** The grant that the flags choose, with what it needs. A variable is read only for the grant that was chosen. */
export function grantOfFlags(flags: OAuthFlags): Partial<OAuthSettings> {
  const { clientCredentials, idp } = flags;
  const isWorkload = flags.workloadIdentity || flags.workloadTokenFile !== undefined;
  if ([clientCredentials, idp !== undefined, isWorkload].filter(Boolean).length > 1)
    throw usageError(
      "The flags ask for two ways to sign in.",
      "Give one of --client-credentials, --idp and --workload-….",
    );
  if (idp !== undefined) return enterprise(idp, flags);
  if (flags.idpClientId !== undefined || flags.idTokenFile !== undefined)
    throw usageError("No identity provider is given.", "Give its issuer URL with --idp.");
  if (isWorkload) return workload(flags);
  return clientCredentials ? { grant: "client-credentials" } : {};
}

/** A page cannot read a file, so it is given the token as it is now. */
export function withTokenRead(oauth: OAuthSettings): OAuthSettings {
  if (!oauth.tokenFile) return oauth;
  const name = oauth.grant === "workload" ? "workloadToken" : "idToken";
  return { ...oauth, [name]: readReferenced(oauth.tokenFile).trim(), tokenFile: "" };
}
