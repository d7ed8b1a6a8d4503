import { fromBase64 } from "../../../base/base64";
import { APPS } from "../../../base/catalogue/apps";
import type { IdIn } from "../../../base/catalogue/table";
import { describeError } from "../../protocol/failures";
import type { Reply } from "../../protocol/rpc";
import type { Finding } from "../../../base/finding";
import { clip } from "../../../base/format";
import { printJson } from "../../../json/print";
import { asArray, asObject, asString, at, type Json } from "../../../json/value";
import { APP_MIME_TYPE } from "./tool";

type DomainList = "connectDomains" | "resourceDomains" | "frameDomains" | "baseUriDomains";

/** A view as its resource declares it. */
export type AppView = {
  html: string;
  domains: Record<DomainList, string[]>;
  /** The names of the permissions that it asks for. */
  permissions: string[];
  /** Only an explicit `false` does without. */
  hasBorder: boolean;
  /** These go before the ones that the view gives in its handshake. */
  displayModes?: Json[];
  findings: Finding[];
};

const FEATURES = new Map([
  ["camera", "camera"],
  ["microphone", "microphone"],
  ["geolocation", "geolocation"],
  ["clipboardWrite", "clipboard-write"],
]);
/** An origin, perhaps with wildcards and a path. Anything else could add a keyword or a directive to the policy. */
const SOURCE = /^((https?|wss?):\/\/)?(\*\.)?[a-z\d-]+(\.[a-z\d-]+)*(:(\d+|\*))?(\/[\w./%~-]*)?$|^(data|blob):$/i;

const htmlOf = (content: Json | undefined) =>
  asString(at(content, "text")) ?? fromBase64(asString(at(content, "blob")) ?? "");

/** `listed` is the resource's entry in the list, whose settings count where the content has none. */
export function readView(uri: string, { result, error, exchange }: Reply, listed: Json | undefined): AppView {
  const contents = asArray(at(result, "contents"));
  const content = contents.find((item) => at(item, "uri") === uri) ?? contents[0];
  const html = htmlOf(content);
  if (!html) {
    const why = error === undefined ? "it has no HTML as text or base64" : describeError(error);
    throw APPS.failure("apps/no-view", `The view ${uri} cannot be shown: ${why}.`, "Serve that resource as HTML.").at(
      exchange.seq,
    );
  }

  const findings: Finding[] = [];
  const warn = (id: IdIn<typeof APPS>, message: string, fix: string) =>
    findings.push(APPS.finding(id, message, fix, { evidence: [exchange.seq] }));
  if (asString(at(content, "mimeType"))?.replace(/\s/g, "") !== APP_MIME_TYPE) {
    warn(
      "apps/mime-type",
      "The view's MIME type is not that of an MCP App, so other hosts may not show it.",
      `Use ${APP_MIME_TYPE}.`,
    );
  }
  const settings = at(content, "_meta", "ui") ?? at(listed, "_meta", "ui");
  const displayModes = at(settings, "availableDisplayModes");
  function domains(list: DomainList): string[] {
    const declared = asArray(at(settings, "csp", list));
    const refused = declared.filter((source) => typeof source !== "string" || !SOURCE.test(source));
    if (refused.length > 0)
      warn(
        "apps/bad-domain",
        `csp.${list} has entries that were left out: ${clip(printJson(refused), 200)}`,
        "List origins, such as https://*.example.com.",
      );
    return declared.flatMap((source) => (typeof source === "string" && SOURCE.test(source) ? [source] : []));
  }
  return {
    html,
    domains: {
      connectDomains: domains("connectDomains"),
      resourceDomains: domains("resourceDomains"),
      frameDomains: domains("frameDomains"),
      baseUriDomains: domains("baseUriDomains"),
    },
    permissions: Object.keys(asObject(at(settings, "permissions")) ?? {}).filter((name) => FEATURES.has(name)),
    hasBorder: at(settings, "prefersBorder") !== false,
    displayModes: Array.isArray(displayModes) ? displayModes : undefined,
    findings,
  };
}

/**
 * Nothing is allowed but the view's own content and the origins that it declares. Like the SDK's example host, it may
 * make code of that content, which published Apps need. The specification's default, `isStrict`, forbids that.
 */
export function policyOf({ domains }: AppView, isStrict = false): string {
  const only = (sources: string[]) => sources.join(" ") || "'none'";
  const resources = domains.resourceDomains.join(" ");
  return [
    "default-src 'none'",
    `script-src 'unsafe-inline' ${isStrict ? "" : "'unsafe-eval' blob: data: "}${resources}`,
    `style-src 'unsafe-inline' ${resources}`,
    ...["img-src", "font-src", "media-src"].map((directive) => `${directive} data: blob: ${resources}`),
    `connect-src ${only(domains.connectDomains)}`,
    `frame-src ${only(domains.frameDomains)}`,
    `base-uri ${only(domains.baseUriDomains)}`,
    "form-action 'none'",
  ].join("; ");
}

/** The frame's `allow`. A sandboxed frame has no origin to name, hence the star. */
export const featuresOf = ({ permissions }: AppView): string =>
  permissions.map((name) => `${FEATURES.get(name)} *`).join("; ");

export function blockedFinding(directive: string, uri: string): Finding {
  const lists: Record<string, DomainList> = {
    "connect-src": "connectDomains",
    "frame-src": "frameDomains",
    "base-uri": "baseUriDomains",
  };
  const list = /^(script|style|img|font|media)-src/.test(directive)
    ? "resourceDomains"
    : Object.hasOwn(lists, directive) && lists[directive];
  const origin = /^(http|ws)s?:/.test(uri) && URL.parse(uri)?.origin;
  const isEval = uri === "eval";
  const otherwise = isEval
    ? "That is harmless if the view still works: libraries such as zod try eval and then do without it."
    : "No declaration allows this, so the view must do without it.";
  const message = `The view's content security policy blocked ${clip(origin || uri, 200) || "something"} (${clip(directive, 40)}).`;
  const fix = origin && list ? `Add ${origin} to _meta.ui.csp.${list} of the resource.` : otherwise;
  return APPS.finding("apps/csp-blocked", message, fix, isEval ? { severity: "info" } : {});
}

/** The view was refused storage, which is never its server's doing. */
export function storageFinding(storage: string, hasOrigin: boolean): Finding {
  const refused = `The view was refused ${clip(storage, 40)}.`;
  return hasOrigin
    ? APPS.finding(
        "apps/no-storage",
        `${refused} This is a setting of the browser, not a fault of the server.`,
        "Allow third-party cookies and site data for this page.",
        { source: "browser" },
      )
    : APPS.finding(
        "apps/no-storage",
        `${refused} The limit is Loupe's, not the server's: here the view has no origin of its own, as it has in other hosts.`,
        "Open the page that the mcp-loupe command serves. The owner of this page can also name a second origin in mcp-loupe-sandbox.",
      );
}
