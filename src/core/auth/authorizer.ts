import { createStore } from "zustand/vanilla";
import type { ClientContext } from "../client/client";
import { toFailure, type Failure } from "../finding";
import type { HeaderList } from "../trace/events";
import type { Trace } from "../trace/trace";
import type { Guard, HttpRequest } from "../transport/http";
import type { Network } from "../transport/network";
import { onAbort } from "../wait";
import { signInCancelled } from "./failures";
import type { Flow, Keeper } from "./flow";
import { isDpopBound, type Challenge, type Saved, type SignInFront, type Step } from "./model";

export type AuthState = Saved & {
  /** Set while the server wants a sign-in. */
  challenge?: Challenge;
  busy: boolean;
  /** The latest sign-in: what led to it, and the page that the user was sent to. */
  attempt?: { challenge: Challenge; since: number; url?: string };
  failed?: { step: Step; failure: Failure };
};

/** Sign-ins for one request or connection, so that a server that is never satisfied cannot loop. */
const MAX_SIGN_INS = 3;

/** After one sign-in, only a want of scope is worth another. */
const isWorthSignIn = ({ status }: Challenge, done: number) => done === 0 || (status === 403 && done < MAX_SIGN_INS);

/** A session's OAuth credentials: adds them to requests, and renews them when the server refuses. */
export class Authorizer {
  readonly state = createStore<AuthState>(() => ({ clients: [], busy: false }));
  /** Without one, only the client credentials grant can be used. */
  front?: SignInFront;
  private serverUrl = "";
  private network?: Network;
  private running?: { done: Promise<Failure | undefined>; stop: AbortController };
  private readonly keeper: Keeper = {
    saved: () => this.state.getState(),
    save: (change) => {
      this.state.setState(change);
      this.persist();
    },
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
    this.keeper.dpop = undefined;
    this.state.setState({ clients: [], ...this.front?.store?.read(serverUrl), busy: false }, true);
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
      this.state.setState({ attempt: begun });
      const front = this.context.config.oauth.grant === "code" ? this.front : undefined;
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
      this.state.setState({ challenge: undefined });
    });
  }

  refresh(): Promise<Failure | undefined> {
    const { grant } = this.state.getState();
    const token = grant?.tokens.refresh_token;
    return grant && token ? this.run((flow) => flow.refresh(grant, token)) : this.signIn();
  }

  /** Forgets the credentials, even if they cannot be revoked. */
  async signOut(): Promise<Failure | undefined> {
    this.cancel();
    await this.running?.done;
    const { grant } = this.state.getState();
    const failure = grant && (await this.run((flow) => flow.revoke(grant)));
    this.keeper.save({ grant: undefined, clients: [] });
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
    if (!challenge || !this.signsInUnasked || !isWorthSignIn(challenge, done)) return false;
    const failure = await this.signIn();
    if (failure) throw failure;
    return true;
  }

  /** Sees one request through. `pause` stops an open connection's clocks; a handshake has none, and fails instead. */
  guard(request: HttpRequest, pause?: () => () => void): Guard {
    let sent: string | undefined;
    // A request that brings an Authorization header of its own is never given the grant.
    let usesGrant = false;
    let [renewed, nonces, signIns] = [false, 0, 0];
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
          isDpopBound(grant) && (await this.keeper.dpop?.buildProof({ htm: request.method, htu: url, accessToken }));
        return proof
          ? [
              ["Authorization", `DPoP ${sent}`],
              ["DPoP", proof],
            ]
          : [["Authorization", `Bearer ${sent}`]];
      },
      shouldRetry: async ({ response, seq }, serverUrl) => {
        const { status } = response;
        const header = response.headers.get("www-authenticate");
        this.keeper.dpop?.observeNonce(response, serverUrl);
        if (status !== 401 && !(status === 403 && header?.includes("insufficient_scope"))) return false;
        if (sent && header?.includes("use_dpop_nonce")) return nonces++ < 2;

        const grant = usesGrant ? grantFor(serverUrl) : undefined;
        // Another request has renewed the token meanwhile.
        if (grant && grant.tokens.access_token !== sent) return true;
        if (status === 401 && grant?.tokens.refresh_token && !renewed && signIns === 0) {
          renewed = true;
          const failure = await this.refresh();
          if (!failure) return true;
          if (this.state.getState().grant) throw failure;
        }
        if (request.probe) return false;
        const challenge = { serverUrl, status, header, seq };
        this.state.setState({ challenge });
        if (!pause || !request.frame || !(this.front || this.signsInUnasked) || !isWorthSignIn(challenge, signIns++))
          return false;
        const resume = pause();
        const failure = await (this.signsInUnasked ? this.signIn() : this.signedIn(request.signal)).finally(resume);
        if (failure) throw failure;
        return true;
      },
    };
  }

  private get signsInUnasked(): boolean {
    return this.context.config.oauth.grant === "client-credentials" || (!!this.front && !this.front.needsClick);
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
  private run(operation: (flow: Flow) => Promise<void>): Promise<Failure | undefined> {
    if (this.running && !this.running.stop.signal.aborted) return this.running.done;
    const { network, trace } = this;
    if (!network) return Promise.resolve(signInCancelled());
    const stop = new AbortController();
    const perform = async () => {
      const { Flow, Requests } = await import("./flow");
      const flow = new Flow(new Requests(network, trace, this.context.config, stop.signal), this.keeper);
      return operation(flow).then(
        () => undefined,
        (error: unknown) => {
          const failure = flow.explain(error);
          if (stop.signal.aborted) return failure;
          trace.report(failure.finding, failure.finding.evidence[0]);
          this.state.setState({ failed: { step: flow.requests.step, failure } });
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
