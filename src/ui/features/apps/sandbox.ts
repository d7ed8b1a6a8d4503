import { APPS } from "../../../core/base/catalogue/apps";
import type { Finding } from "../../../core/base/finding";
import { sleep } from "../../../core/base/wait";
import { addressKind } from "../../../core/client/settings/address";
import { sandboxFault, sandboxUrl } from "../../../core/client/extensions/apps/sandbox-address";
import type { Tab } from "../../state/tab/tab";

/** How long a second origin has to say that it is ready: in all, and once its frame has loaded. */
const READY_MS = { total: 10_000, afterLoad: 1500 };

/** Whether this browser can move a frame without loading it again. */
export const CAN_PARK = "moveBefore" in Element.prototype;

/** Safari leaves these names to the system, which may not know them. */
const isUnderLocalhost = (origin: string) => new URL(origin).hostname.endsWith(".localhost");

/** The sandbox's first message has the pages that it serves. */
function namesThisPage(data: unknown): boolean {
  const pages = (data as { loupePages?: unknown } | null)?.loupePages;
  return Array.isArray(pages) && pages.includes(location.origin);
}

/** A frame that holds app-sandbox.html. Without a second origin, it has one that matches no other. */
export class Sandbox {
  readonly frame = document.createElement("iframe");
  readonly hasOrigin: boolean;

  constructor(
    src: string,
    allow: string,
    private readonly origin = "null",
  ) {
    this.hasOrigin = origin !== "null";
    this.frame.setAttribute("sandbox", `allow-scripts allow-forms${this.hasOrigin ? " allow-same-origin" : ""}`);
    Object.assign(this.frame, { title: "The tool's view", allow, src });
    this.frame.style.cssText = "display: block; border: 0; width: 100%; height: 100%";
  }

  // A view can lead a frame of its own origin to another page, so both directions name the origin.
  post(data: unknown): void {
    this.frame.contentWindow?.postMessage(data, this.hasOrigin ? this.origin : "*");
  }

  listen(receive: (data: unknown) => void, signal: AbortSignal): void {
    const isOurs = ({ source, origin }: MessageEvent) => source === this.frame.contentWindow && origin === this.origin;
    addEventListener("message", (event) => isOurs(event) && receive(event.data), { signal });
  }

  /** Puts the frame in the page, and resolves to whether it will take a view. */
  async load(holder: HTMLElement, signal: AbortSignal): Promise<boolean> {
    if (signal.aborted) return false;
    const done = new AbortController();
    const waiting = AbortSignal.any([signal, done.signal]);
    const isReady = await new Promise<boolean>((resolve) => {
      const giveUpIn = (ms: number) => void sleep(ms, waiting).then(() => resolve(false));
      this.listen((data) => resolve(!this.hasOrigin || namesThisPage(data)), waiting);
      waiting.addEventListener("abort", () => resolve(false));
      if (this.hasOrigin) {
        giveUpIn(READY_MS.total);
        this.frame.addEventListener("load", () => giveUpIn(READY_MS.afterLoad));
        // Only in Chromium does a frame that fails have a load event. A request fails at once everywhere.
        if (isUnderLocalhost(this.origin))
          fetch(this.frame.src, { method: "HEAD", mode: "no-cors", signal: waiting }).catch(() =>
            giveUpIn(READY_MS.afterLoad),
          );
      }
      holder.append(this.frame);
    });
    done.abort();
    if (!isReady) this.frame.remove();
    return isReady;
  }

  /** Takes the frame out of sight with its view still running. Where a browser cannot, the frame goes with its holder. */
  park(): boolean {
    if (!this.frame.isConnected || !CAN_PARK) return false;
    Object.assign(this.frame, { title: "A view that is closing", inert: true });
    this.frame.style.cssText = `position: fixed; top: 0; left: 0; visibility: hidden; border: 0; width: ${this.frame.clientWidth}px; height: ${this.frame.clientHeight}px`;
    document.body.moveBefore(this.frame, null);
    return true;
  }
}

/** Only the page's own markup can say this, so no link can. */
const ownersTag = (name: string) =>
  document.head.querySelector<HTMLMetaElement>(`meta[name="mcp-loupe-${name}"]`)?.content.trim() || undefined;

/** The same for a server on each visit, so that its views find what they stored. Servers in the page share an address. */
async function labelOf({ id, connectedConfig: config }: Tab): Promise<string> {
  const identity = JSON.stringify(addressKind(config) === "port" ? [id] : [config.address, config.cwd]);
  const digest = await crypto.subtle.digest("SHA-256", new TextEncoder().encode(identity));
  return Array.from(new Uint8Array(digest, 0, 16), (byte) => byte.toString(16).padStart(2, "0")).join("");
}

function isOwnServer({ connectedConfig: { address } }: Tab): boolean {
  const own = ownersTag("url");
  return own !== undefined && URL.parse(own, location.href)?.href === URL.parse(address)?.href;
}

const unusable = (why: string, fix: string) =>
  APPS.finding("apps/sandbox-address", `The view runs without storage, since this page's sandbox ${why}.`, fix);

/** Where this tab's views have an origin of their own, or why they cannot. */
async function secondOrigin(tab: Tab): Promise<URL | Finding | undefined> {
  const address = ownersTag("sandbox");
  if (!address) return undefined;
  const fault = sandboxFault(address, location.href);
  if (fault) return unusable(fault, "The page's owner can correct mcp-loupe-sandbox.");
  if (!isSecureContext) return unusable("needs a secure page", "Serve the page over HTTPS, or from localhost.");
  // Views of one origin can read each other's storage, and run code in each other.
  if (!address.includes("*") && !isOwnServer(tab))
    return unusable(
      "has one origin, which is kept for the server in mcp-loupe-url",
      "The page's owner can name this server there, or give each server an origin with a * in mcp-loupe-sandbox.",
    );
  return sandboxUrl(address, await labelOf(tab));
}

type Opening = {
  tab: Tab;
  holder: HTMLElement;
  allow: string;
  signal: AbortSignal;
  report: (finding: Finding) => void;
};

/** A sandbox that is ready for a view: on the second origin if that works, and otherwise on none. */
export async function openSandbox({ tab, holder, allow, signal, report }: Opening): Promise<Sandbox | undefined> {
  const second = await secondOrigin(tab);
  if (second instanceof URL) {
    const sandbox = new Sandbox(second.href, allow, second.origin);
    if (await sandbox.load(holder, signal)) return sandbox;
    if (signal.aborted) return undefined;
    const hint = isUnderLocalhost(second.origin)
      ? "Safari may not reach names under .localhost, as Chrome and Firefox do. "
      : "";
    report(
      unusable(
        `at ${second.origin} did not answer, or does not serve this page`,
        `${hint}The browser must reach that name, frame-src must allow it, and its mcp-loupe-pages must have ${location.origin}.`,
      ),
    );
  } else if (second) report(second);
  const sandbox = new Sandbox(tab.host.fileUrl("app-sandbox.html"), allow);
  return (await sandbox.load(holder, signal)) ? sandbox : undefined;
}
