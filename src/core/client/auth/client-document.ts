import { webUrl } from "../../base/web-url";

/** A hosted copy keeps its client metadata document under this name, beside the page. */
export const CLIENT_DOCUMENT = "client-metadata.json";

/** The folder of a hosted copy, if its address can be part of a client id. */
export function hostedFolder(address: string): URL | undefined {
  const url = webUrl(address);
  if (url?.protocol !== "https:" || url.username || url.password || url.search || url.hash) return undefined;
  return new URL(url.origin + url.pathname.replace(/(\/[^/]+\.html|\/)?$/, "/"));
}

/** The text of the document for the copy in this folder. A page can keep no secret, so it is a public client. */
export function clientDocument(folder: URL, name = "Loupe"): string {
  const beside = (file: string) => new URL(file, folder).href;
  const document = {
    client_id: beside(CLIENT_DOCUMENT),
    client_name: name,
    client_uri: folder.href,
    redirect_uris: [beside("oauth-callback.html")],
    grant_types: ["authorization_code", "refresh_token"],
    response_types: ["code"],
    token_endpoint_auth_method: "none",
  };
  return `${JSON.stringify(document, null, 2)}\n`;
}
