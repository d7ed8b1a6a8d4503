import { gzipSync } from "node:zlib";

/** Starts counting. The result gives the gzipped size of the scripts and styles of Loupe's that the page has loaded. */
export function weigh({ page, url }) {
  const responses = [];
  page
    .context()
    .on(
      "response",
      (response) => response.url().startsWith(url) && /\.(js|css)$/.test(response.url()) && responses.push(response),
    );
  return async () => {
    if (responses.length === 0) throw new Error("The page has loaded no script.");
    const bodies = await Promise.all(responses.map((response) => response.body()));
    return bodies.reduce((sum, body) => sum + gzipSync(body).length, 0);
  };
}
