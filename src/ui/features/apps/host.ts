import { ProtocolError } from "@modelcontextprotocol/client";
import { AppBridge, type McpUiDisplayMode, type McpUiHostContext } from "@modelcontextprotocol/ext-apps/app-bridge";
import { dataRead, describeOffer, readOffers } from "../../../core/client/extensions/apps/downloads";
import { isVisibleTo } from "../../../core/client/extensions/apps/tool";
import type { AppView } from "../../../core/client/extensions/apps/view";
import { CLIENT_INFO } from "../../../core/client/protocol/identity";
import { toFailure, type Finding } from "../../../core/base/finding";
import { clip, plural } from "../../../core/base/format";
import { asNumber, asString, at, toPlain, type Json, type JsonObject } from "../../../core/json/value";
import { webUrl } from "../../../core/base/web-url";
import { download } from "../../kit/download";
import { cautionOf } from "../../panes/browse/items";
import type { AppContent } from "../../state/tab/feature";
import type { Tab } from "../../state/tab/tab";
import { APPS } from "../../../core/base/catalogue/apps";

export type ViewState = Record<string, unknown> | null;

/** What the view may ask of the pane around it. */
export type AppSurroundings = {
  /** Resolves to whether the user agreed. */
  ask(question: { wish: string; detail: string; verb: string }): Promise<boolean>;
  report(finding: Finding): void;
  /** Something meant for a model. */
  say(kind: AppContent["kind"], params: unknown): void;
  /** Returns the mode that the view is in afterwards. */
  requestMode(mode: McpUiDisplayMode): McpUiDisplayMode;
  saveState(state: ViewState): void;
};

const INVALID_PARAMS = -32602;
const INTERNAL_ERROR = -32603;
const MAX_STATE_BYTES = 256 * 1024;
const CONTENT = { text: {}, image: {}, audio: {}, resource: {}, resourceLink: {} };

/** The host's side of the protocol for one view. Its requests go to the server through the tab's session. */
export function createBridge(
  tab: Tab,
  view: AppView,
  hostContext: McpUiHostContext,
  around: AppSurroundings,
): AppBridge {
  const sandbox = { csp: view.domains, permissions: Object.fromEntries(view.permissions.map((name) => [name, {}])) };
  const capabilities = {
    openLinks: {},
    downloadFile: {},
    viewState: { maxBytes: MAX_STATE_BYTES },
    serverTools: {},
    serverResources: {},
    logging: {},
    message: CONTENT,
    updateModelContext: { ...CONTENT, structuredContent: {} },
    sandbox,
  };
  const bridge = new AppBridge(null, CLIENT_INFO, capabilities, { hostContext });

  const { address } = tab.connectedConfig;
  /** A view that is closing must not reach the server that has taken the place of its own. */
  function session() {
    if (tab.connectedConfig.address === address) return tab.session;
    throw new ProtocolError(INTERNAL_ERROR, "The view's server is no longer connected.");
  }

  async function forward<Result>(method: string, params: object | undefined, signal: AbortSignal): Promise<Result> {
    // The view's `_meta` is left behind: it could claim another client, or take over a progress token.
    const { result, error } = await session().call(
      method,
      { ...(JSON.parse(JSON.stringify(params ?? {})) as JsonObject), _meta: undefined, task: undefined },
      { signal },
    );
    if (error === undefined) return toPlain(result) as Result;
    throw new ProtocolError(
      asNumber(at(error, "code")) ?? INTERNAL_ERROR,
      asString(at(error, "message")) ?? "Error",
      toPlain(at(error, "data")),
    );
  }

  bridge.oncalltool = async (params, { mcpReq: { signal } }) => {
    const tool = session().client.tools.get(params.name);
    if (!tool || !isVisibleTo("app", tool)) {
      const message = `The view may not call ${clip(params.name, 100)}: ${tool ? 'its visibility does not include "app"' : "the server does not list it"}.`;
      around.report(
        APPS.finding(
          "apps/tool-not-visible",
          message,
          'List the tool, with "app" in _meta.ui.visibility if that is set.',
        ),
      );
      throw new ProtocolError(INVALID_PARAMS, message);
    }
    const caution = cautionOf(tool);
    if (
      caution &&
      !(await around.ask({
        wish: `The view wants to call a tool that ${caution}.`,
        detail: `${params.name} ${JSON.stringify(params.arguments ?? {})}`,
        verb: "Allow",
      }))
    ) {
      throw new ProtocolError(INVALID_PARAMS, "The user did not allow this call.");
    }
    return forward("tools/call", params, signal);
  };
  bridge.onreadresource = (params, { mcpReq }) => forward("resources/read", params, mcpReq.signal);
  bridge.onlistresources = (params, { mcpReq }) => forward("resources/list", params, mcpReq.signal);
  bridge.onlistresourcetemplates = (params, { mcpReq }) => forward("resources/templates/list", params, mcpReq.signal);

  bridge.onopenlink = async (params) => {
    const url = webUrl(params.url);
    if (
      !url ||
      !(await around.ask({ wish: `The view wants to open a page on ${url.host}.`, detail: url.href, verb: "Open" }))
    )
      return { isError: true };
    window.open(url, "_blank", "noopener,noreferrer");
    return {};
  };
  bridge.onmessage = async (params) => {
    around.say("message", params);
    return {};
  };
  bridge.onupdatemodelcontext = async (params) => {
    around.say("context", params);
    return {};
  };
  bridge.onrequestdisplaymode = async ({ mode }) => ({ mode: around.requestMode(mode) });
  bridge.onsetviewstate = async ({ state }) => {
    around.saveState(state);
    return {};
  };
  bridge.ondownloadfile = async ({ contents }, { mcpReq: { signal } }) => {
    try {
      const offers = readOffers(JSON.parse(JSON.stringify(contents)) as Json[]);
      const wish = `The view wants you to download ${plural(offers.length, "file")}.`;
      if (!(await around.ask({ wish, detail: offers.map(describeOffer).join("\n"), verb: "Download" })))
        return { isError: true };
      for (const { name, uri, data, link } of offers) {
        // The browser fetches a link, so that the page's origin and cookies are not lent to it.
        if (link) window.open(link, "_blank", "noopener,noreferrer");
        else download(name, data ?? dataRead(uri, await session().call("resources/read", { uri }, { signal })));
      }
      return {};
    } catch (error) {
      if (!signal.aborted) around.report(toFailure(error).finding);
      return { isError: true };
    }
  };
  return bridge;
}
