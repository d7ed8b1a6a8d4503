import { givenToken, jwtBearer } from "./assertions";
import { IdentityProvider } from "./identity-provider";
import { decodeJwt, expiredAt } from "./jwt";
import type { CredentialStore, Identity, Redeemable, SignInFront, SignInTerms } from "./model";
import { isFinal } from "./refusals";
import type { OAuthRequests } from "./requests";

/** Enterprise-managed authorization, up to where the server's authorization server is asked for a token. */
export class Enterprise {
  constructor(
    private readonly requests: OAuthRequests,
    private readonly credentials: CredentialStore,
  ) {}

  /** Without a front, the user has given an ID token. */
  async signIn(terms: SignInTerms, front: SignInFront | undefined): Promise<Redeemable> {
    const provider = await IdentityProvider.discover(this.requests);
    const identity = front && (await provider.signIn(front));
    this.requests.begin("identity");
    const idToken = identity?.idToken ?? givenToken(this.requests, "idToken");
    return { ...(await this.exchange(terms, provider, idToken)), identity };
  }

  /** More scope needs the provider's leave, but the user only if the sign-in there has ended. */
  async stepUp(terms: SignInTerms, front: SignInFront | undefined): Promise<Redeemable> {
    const identity = this.credentials.saved().grant?.identity;
    if (!front || !identity || (!identity.refreshToken && expiredAt(identity.idToken)))
      return this.signIn(terms, front);
    return this.renew(terms, identity).catch((error: unknown) => {
      if (isFinal(error) && this.requests.step === "identity") return this.signIn(terms, front);
      throw error;
    });
  }

  async renew(terms: SignInTerms, earlier: Identity): Promise<Redeemable> {
    const provider = new IdentityProvider(this.requests, earlier);
    const identity = await provider.keepFresh(earlier);
    const { grant } = this.credentials.saved();
    // The provider may have rotated its refresh token, so the new one is kept whatever follows.
    if (grant?.identity === earlier && identity !== earlier) this.credentials.save({ grant: { ...grant, identity } });
    return { ...(await this.exchange(terms, provider, identity.idToken)), identity };
  }

  private async exchange(terms: SignInTerms, provider: IdentityProvider, idToken: string) {
    const presented = { "ID token": decodeJwt(idToken) };
    this.credentials.show({ presented });
    const { assertion, scope } = await provider.exchange(idToken, terms);
    this.credentials.show({ presented: { ...presented, "ID-JAG": decodeJwt(assertion) } });
    return { form: jwtBearer(assertion), scope };
  }
}
