import { createPrivateKeyJwtAuth, type DpopSession } from "@modelcontextprotocol/client";
import { toBase64 } from "../../base/base64";
import { OAUTH } from "../../base/catalogue/oauth";
import { messageOf } from "../../base/finding";
import type { HeaderList } from "../../base/headers";
import { KnownSecrets, MASK, replaceFound } from "../../secrets";
import { isAboutClient, refusalIn, type OAuthRefusal } from "./answers";
import { oauthFinding } from "./failures";
import type { KnownClient, OAuthClient, SignInTerms } from "./model";
import { AUTH_METHODS, type AuthMethod } from "../settings/oauth";
import { requestRefused } from "./refusals";
import type { OAuthResponse, OAuthRequests } from "./requests";

/** How providers depart from the standard, in which the id and secret are form-encoded and stand only in the header. */
const BASIC_VARIANTS = {
  withId: "with client_id in the body too",
  unencoded: "if the id and secret are not form-encoded",
};
type BasicVariant = keyof typeof BASIC_VARIANTS;

/** Requests in which the client proves itself: those to the token and revocation endpoints. */
export class ClientRequests {
  private readonly client: OAuthClient;
  private readonly privateKey: string;
  readonly method: AuthMethod;

  /** The user's secret is read from the settings, and kept nowhere else. */
  constructor(
    private readonly requests: OAuthRequests,
    private readonly terms: SignInTerms,
    known: KnownClient[],
    private readonly dpop?: DpopSession,
  ) {
    const { settings } = requests;
    const { clientId: id, metadata } = terms;
    const isOwn = id === settings.clientId.trim();
    const registered = known.find(({ issuer, client }) => issuer === metadata.issuer && client.client_id === id);
    const own = { client_id: id, client_secret: (isOwn && settings.clientSecret) || undefined };
    this.client = isOwn || !registered ? own : registered.client;
    this.privateKey = isOwn || id === settings.metadataUrl.trim() ? settings.privateKey.trim() : "";
    this.method = this.chooseMethod();
  }

  /** Gives the answer if it has the `wanted` member or no error. Throws the refusal otherwise. */
  async post(url: string, form: URLSearchParams, wanted?: string): Promise<OAuthResponse> {
    const answer = await this.send(url, form);
    const refusal = refusalIn(this.withoutEchoes(answer, form), wanted);
    if (!refusal) return answer;
    const proof = { method: this.method, hasSecret: !!this.client.client_secret, form };
    for (const variant of this.basicVariants(refusal)) {
      const retried = await this.send(url, form, variant);
      const again = refusalIn(this.withoutEchoes(retried, form), wanted);
      if (again && isAboutClient(again)) continue;
      // If the first try has spent the code, only its refusal tells the cause.
      if (again)
        throw requestRefused(this.requests, again.code === "invalid_grant" ? refusal : again, this.terms, proof);
      const message = `The ${this.requests.party} takes client_secret_basic only ${BASIC_VARIANTS[variant]}.`;
      this.requests.note(oauthFinding("oauth/odd-basic", message, "Read it as RFC 6749, section 2.3.1, says."));
      return retried;
    }
    throw requestRefused(this.requests, refusal, this.terms, proof);
  }

  /** A refusal may quote what it was sent, and its words go to the terminal and into reports. */
  private withoutEchoes({ response, text }: OAuthResponse, form: URLSearchParams): OAuthResponse {
    const sent = new KnownSecrets();
    for (const name of ["assertion", "subject_token", "refresh_token", "token"]) sent.add(form.get(name) ?? "", name);
    sent.add(this.client.client_secret ?? "", "client secret");
    return { response, text: replaceFound(text, sent.echoesIn(text), () => MASK) };
  }

  /** Those that may mend this refusal. */
  private basicVariants(refusal: OAuthRefusal): BasicVariant[] {
    if (this.method !== "client_secret_basic" || !isAboutClient(refusal)) return [];
    const variants: BasicVariant[] = refusal.description?.includes("client_id") ? ["withId"] : [];
    return this.basic() === this.basic("unencoded") ? variants : [...variants, "unencoded"];
  }

  private basic(variant?: BasicVariant): string {
    const parts = [this.client.client_id, this.client.client_secret ?? ""];
    return `Basic ${toBase64((variant === "unencoded" ? parts : parts.map(encodeURIComponent)).join(":"))}`;
  }

  private chooseMethod(): AuthMethod {
    if (this.privateKey || !this.client.client_secret) return "none";
    const listed = this.terms.metadata.token_endpoint_auth_methods_supported ?? [];
    const preferred = [this.client.token_endpoint_auth_method, "client_secret_basic", "client_secret_post", "none"];
    const usable = preferred.flatMap((name) => AUTH_METHODS.filter((method) => method === name));
    const supported = usable.find((method) => listed.length === 0 || listed.includes(method));
    return this.requests.settings.authMethod || (supported ?? "client_secret_post");
  }

  /** An authorization server that wants a nonce in the proof gets one more request. */
  private async send(
    url: string,
    form: URLSearchParams,
    variant?: BasicVariant,
    mayRetry = true,
  ): Promise<OAuthResponse> {
    const headers: HeaderList = [["Content-Type", "application/x-www-form-urlencoded"]];
    const body = new URLSearchParams(form);
    if (this.method === "client_secret_basic") headers.push(["Authorization", this.basic(variant)]);
    const namesClient = this.method !== "client_secret_basic" || variant === "withId";
    // A workload needs no client.
    if (namesClient && this.client.client_id) body.set("client_id", this.client.client_id);
    if (this.method === "client_secret_post") body.set("client_secret", this.client.client_secret ?? "");
    if (this.privateKey) await this.addAssertion(url, body);
    if (this.dpop) headers.push(["DPoP", await this.dpop.buildProof({ htm: "POST", htu: url })]);
    const answer = await this.requests.post(url, headers, body.toString());
    this.dpop?.observeNonce(answer.response, url);
    const wantsNonce = this.dpop && mayRetry && refusalIn(answer)?.code === "use_dpop_nonce";
    return wantsNonce ? this.send(url, form, variant, false) : answer;
  }

  private async addAssertion(url: string, body: URLSearchParams) {
    const { client_id: id } = this.client;
    const { algorithm: alg } = this.requests.settings;
    const audience = this.terms.metadata.issuer;
    const sign = createPrivateKeyJwtAuth({ issuer: id, subject: id, audience, privateKey: this.privateKey, alg });
    try {
      await sign(new Headers(), body, url);
    } catch (error) {
      const message = `The private key cannot sign with ${alg}: ${messageOf(error)}`;
      const fix = "Give a PKCS #8 key in PEM, and an algorithm that fits it.";
      throw OAUTH.failure("oauth/step-failed", message, fix, { source: "input" });
    }
  }
}
