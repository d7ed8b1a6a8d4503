// Where the owner of a page has put a copy of app-sandbox.html. A star in the first part of its host stands for the server.

const ADDRESS = /^https?:\/\/([a-z\d-]*\*)?[a-z\d.-]+(:\d+)?\/[\w./%~-]*$/i;

export const sandboxUrl = (address: string, serverLabel: string): URL => new URL(address.replace("*", serverLabel));

/** Why the address cannot be used, as the end of a sentence. */
export function sandboxFault(address: string, pageUrl?: string): string | undefined {
  if (!ADDRESS.test(address) || !URL.canParse(address.replace("*", "a")))
    return 'must be a whole URL, such as "https://*.example.net/app-sandbox.html"';
  const isOwnHost =
    pageUrl !== undefined && !address.includes("*") && new URL(address).hostname === new URL(pageUrl).hostname;
  return isOwnHost ? "must be on another host than the page, and not only on another port" : undefined;
}

/** The address as a source of `frame-src`, which knows a star only as a whole part of a host. */
export const frameSourceOf = (address: string): string =>
  address.replace(/^(\w+:\/\/[^/]+).*/, "$1").replace(/\/\/[^.]*\*[^.]*/, "//*");
