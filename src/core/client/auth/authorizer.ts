import { createStore } from "zustand/vanilla";
import type { ClientContext } from "../protocol/client";
import { Failure, toFailure, type Finding } from "../../base/finding";
import type { HeaderList } from "../../base/headers";
import type { Trace } from "../../trace/trace";
import type { RequestAuth, HttpRequest } from "../../transport/http";
import type { Network } from "../../transport/network";
import { onAbort } from "../../base/wait";
import { needsUser } from "../settings/oauth";
import type { OAuthFlow } from "./flow";
import { challengeHeader, isDpopBound, isRenewable, isWorthSignIn, signInCancelled, wantsScope } from "./model";
import type {
  AuthFinding,
  AuthState,
  Challenge,
  CredentialStore,
  Grant,
  Reporter,
  SignInFront,
  SignInKeeper,
} from "./model";

/** A session's OAuth credentials: adds them to requests, and renews them when the server refuses. */
export class Authorizer {
  readonly state = createStore<AuthState>(() => ({ clients: [], notes: [], busy: false }));
  /** Without one, only the grants that need no user can be used. */
  front?: SignInFront;
  reporter?: Reporter;
  keeper?: SignInKeeper;
  /** The front's own headers for the server, beside those of the settings. */
  extraHeaders?: () => Promise<HeaderList>;
  /** Reads the settings' `tokenFile`, where there are files. */
  readFile?: (path: string) => string;
  private serverUrl = "";
  /** The server has yet to take a token of the latest sign-in. */
  private isUntried = false;
  private network?: Network;
  private running?: { done: Promise<Failure | undefined>; stop: AbortController };
  private readonly credentials: CredentialStore = {
    saved: () => this.state.getState(),
    save: (change) => {
      this.state.setState(change);
      this.persist();
    },
    show: this.state.setState,
  };

  constructor(
    private readonly trace: Trace,
    private readonly context: ClientContext,
  ) {}

  /** Called as a connection begins. One server's credentials are never carried over to another. */
  use(serverUrl: string, network: Network): void {
    this.network = network;
    this.state.setState({ challenge: undefined, failed: undefined });
    if (serverUrl === this.serverUrl) return;
    this.cancel();
    this.serverUrl = serverUrl;
    this.credentials.dpop = undefined;
    this.isUntried = false;
    const saved = (this.keeper ?? this.front?.store)?.read(serverUrl);
    this.state.setState({ clients: [], ...saved, notes: [], busy: false }, true);
  }

  /** Hands the credentials to the front's store. A token that is bound to a key is no use without it. */
  persist(): void {
    const { grant, clients } = this.state.getState();
    if (this.serverUrl)
      this.front?.store?.write(this.serverUrl, { clients, grant: grant && isDpopBound(grant) ? undefined : grant });
  }

  /** Resolves with what went wrong, if anything did. So do `refresh` and `signOut`. */
  signIn(): Promise<Failure | undefined> {
    const { grant, attempt, challenge: wanted } = this.state.getState();
    const unasked = { serverUrl: grant?.serverUrl ?? this.serverUrl, status: 0, header: null, seq: -1 };
    const challenge = wanted ?? attempt?.challenge ?? unasked;
    return this.run(async (flow) => {
      const begun = { challenge, since: this.trace.log.exchanges.length };
      this.state.setState({ attempt: begun, notes: [] });
      const front = needsUser(this.context.config.oauth) ? this.front : undefined;
      await flow.signIn(
        challenge,
        front && {
          redirectUri: front.redirectUri,
          authorize: (url, signal) => {
            this.state.setState({ attempt: { ...begun, url: url.href } });
            return front.authorize(url, signal);
          },
        },
      );
      this.isUntried = true;
      this.state.setState({ challenge: undefined });
    });
  }

  refresh(): Promise<Failure | undefined> {
    const { grant } = this.state.getState();
    if (!grant || !isRenewable(grant)) return this.signIn();
    return this.run(async (flow) => {
      const renew = (latest: Grant) => flow.refresh(isRenewable(latest) ? latest : grant);
      await (this.keeper ? this.keeper.renew(grant, renew) : renew(grant));
      // An earlier refresh that failed may have left a sign-in on offer.
      if (this.state.getState().challenge?.status === 401) this.state.setState({ challenge: undefined });
    });
  }

  /** Forgets the credentials, even if they cannot be revoked. */
  async signOut(): Promise<Failure | undefined> {
    this.cancel();
    await this.running?.done;
    const { grant } = this.state.getState();
    const failure = grant && (await this.run((flow) => flow.revoke(grant)));
    this.state.setState({ presented: undefined });
    this.credentials.save({ grant: undefined, clients: [] });
    return failure;
  }

  /** Stops what is under way. The server still wants its sign-in. */
  stop(): void {
    this.running?.stop.abort();
  }

  /** Also fails the calls that wait for a sign-in. */
  cancel(): void {
    this.stop();
    this.state.setState({ challenge: undefined });
  }

  /** For a connection that failed after `done` sign-ins: signs in if that may help. Throws if the sign-in fails. */
  async signInToConnect(done: number): Promise<boolean> {
    const { challenge } = this.state.getState();
    if (challenge?.rejectsNewToken) return this.explainRejection(challenge);
    if (!challenge || !this.signsInUnasked || !isWorthSignIn(challenge, done)) return false;
    const failure = await this.signIn();
    if (failure) throw failure;
    return true;
  }

  /** Sees one request through. `pause` stops an open connection's clocks; a handshake has none, and fails instead. */
  guard(request: HttpRequest, pause?: () => () => void): RequestAuth {
    let sent: string | undefined;
    // A request that brings an Authorization header of its own is never given the grant.
    let usesGrant = false;
    let renewed = false;
    let nonces = 0;
    let signIns = 0;
    const grantFor = (url: string) => {
      const { grant } = this.state.getState();
      return grant && new URL(grant.serverUrl).origin === new URL(url).origin ? grant : undefined;
    };
    return {
      headers: async (url): Promise<HeaderList> => {
        usesGrant = true;
        const grant = grantFor(url);
        const accessToken = (sent = grant?.tokens.access_token);
        if (!grant) return [];
        const proof =
          isDpopBound(grant) &&
          (await this.credentials.dpop?.buildProof({ htm: request.method, htu: url, accessToken }));
        return proof
          ? [
              ["Authorization", `DPoP ${sent}`],
              ["DPoP", proof],
            ]
          : [["Authorization", `Bearer ${sent}`]];
      },
      shouldRetry: async ({ response, seq }, serverUrl) => {
        const { status } = response;
        const challenge: Challenge = { serverUrl, status, seq, ...challengeHeader(response.headers) };
        this.credentials.dpop?.observeNonce(response, serverUrl);
        if (sent && response.ok) this.isUntried = false;
        const invitesSignIn = status === 403 && !sent && challenge.header?.includes("resource_metadata");
        if (status !== 401 && !wantsScope(challenge) && !invitesSignIn) return false;
        if (sent && challenge.header?.includes("use_dpop_nonce")) return nonces++ < 2;

        const grant = usesGrant ? grantFor(serverUrl) : undefined;
        // Another request has renewed the token meanwhile.
        if (grant && grant.tokens.access_token !== sent) return true;
        const isNew = !!grant && (signIns > 0 || (this.isUntried && Date.now() < (grant.expiresAt ?? Infinity)));
        challenge.rejectsNewToken = status === 401 && isNew;
        // Some gateways refuse the methods that they do not know with 401, whatever the token.
        const isDetection = this.trace.log.exchangeOf(seq)?.method === "server/discover";
        const mayBeStale = status === 401 && signIns === 0 && !(isDetection && isNew);
        if (mayBeStale && isRenewable(grant) && !renewed) {
          renewed = true;
          const failure = await this.refresh();
          if (!failure) return true;
          if (!isDetection && !request.probe) this.giveUpRefresh(failure, challenge);
        }
        if (request.probe) return false;
        this.state.setState({ challenge });
        if (!pause || !request.frame || !(this.front || this.signsInUnasked)) return false;
        if (!isWorthSignIn(challenge, signIns++))
          return !!challenge.rejectsNewToken && this.explainRejection(challenge);
        const resume = pause();
        const failure = await (this.signsInUnasked ? this.signIn() : this.signedIn(request.signal)).finally(resume);
        if (failure) throw failure;
        return true;
      },
    };
  }

  /** A grant that was refused its refresh is dropped. If the refresh may yet work, the request fails and it is kept. */
  private giveUpRefresh(failure: Failure, challenge: Challenge) {
    const { grant, failed } = this.state.getState();
    if (!isRenewable(grant)) return this.credentials.save({ grant: undefined });
    // It may also never work again, so a sign-in is on offer.
    if (failed) this.state.setState({ challenge });
    throw failure;
  }

  /** The same sign-in again would not help, so this reports what may. */
  private async explainRejection(challenge: Challenge): Promise<false> {
    const { grant } = this.state.getState();
    this.isUntried = false;
    if (grant) await this.run((flow) => flow.explainRejection(grant, challenge));
    return false;
  }

  /** Puts a finding in the trace and before the user, and gives it as this front words it. */
  private report({ remedy, ...plain }: AuthFinding): Finding {
    const wayOn = remedy && this.reporter?.describe(remedy);
    const finding = wayOn ? { ...plain, fix: `${plain.fix}\n${wayOn}` } : plain;
    this.trace.report(finding, finding.evidence[0]);
    this.reporter?.show(finding);
    return finding;
  }

  /** Once, however many refreshes have the same flaw. */
  private note(finding: AuthFinding) {
    const { notes } = this.state.getState();
    if (notes.some(({ id, message }) => id === finding.id && message === finding.message)) return;
    this.report(finding);
    this.state.setState({ notes: [...notes, finding] });
  }

  private get signsInUnasked(): boolean {
    return !needsUser(this.context.config.oauth) || (!!this.front && !this.front.needsClick);
  }

  /** Waits until the user has signed in, or declined to. */
  private signedIn(signal: AbortSignal | undefined): Promise<Failure | undefined> {
    const before = this.state.getState().grant;
    return new Promise((resolve) => {
      const unsubscribe = this.state.subscribe(({ challenge, grant }) => {
        if (challenge) return;
        unsubscribe();
        release();
        resolve(grant && grant !== before ? undefined : signInCancelled());
      });
      const release = onAbort(signal, () => resolve(signInCancelled()));
    });
  }

  /** One operation at a time: requests that are refused together share it. */
  private run(operation: (flow: OAuthFlow) => Promise<void>): Promise<Failure | undefined> {
    if (this.running && !this.running.stop.signal.aborted) return this.running.done;
    const { network, trace } = this;
    if (!network) return Promise.resolve(signInCancelled());
    const stop = new AbortController();
    const perform = async () => {
      const { OAuthFlow, OAuthRequests } = await import("./flow");
      const requests = new OAuthRequests({
        network,
        trace,
        config: this.context.config,
        signal: stop.signal,
        extraHeaders: this.extraHeaders,
        readFile: this.readFile,
        note: (finding) => this.note(finding),
      });
      const flow = new OAuthFlow(requests, this.credentials);
      return operation(flow).then(
        () => undefined,
        (error: unknown) => {
          if (stop.signal.aborted) return signInCancelled();
          const finding = flow.explain(error);
          const failure = new Failure(this.report(finding));
          this.state.setState({ failed: { step: requests.step, failure, remedy: finding.remedy } });
          return failure;
        },
      );
    };
    const done = perform()
      .catch(toFailure)
      .finally(() => {
        if (this.running?.stop !== stop) return;
        this.running = undefined;
        this.state.setState({ busy: false });
      });
    this.running = { done, stop };
    this.state.setState({ busy: true, failed: undefined });
    return done;
  }
}
