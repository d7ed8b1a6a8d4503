// What reference.html shows until it has a reference.
import type { Finding } from "../core/base/finding";
import { markup, type Part } from "../core/features/reference/html/tag";

function show(heading: string, content: Part) {
  document.body.innerHTML = markup`<main class="state"><h1>${heading}</h1>${content}</main>`.text;
}

/** Without its query, which may hold a key. */
const place = ({ origin, pathname }: URL) => markup`<code>${origin}${pathname}</code>`;

const problemLine = (problem: string | undefined) => problem && markup`<p class="problem" role="alert">${problem}</p>`;

const findingHtml = ({ id, message, fix }: Finding) =>
  markup`<p class="problem" role="alert" data-finding="${id}">${message} ${fix}</p>`;

export function showWaiting(url: URL): void {
  show(
    "Reading the server…",
    markup`<p role="status">Asking ${place(url)} what it offers.</p><progress aria-label="Waiting"></progress>`,
  );
}

export function askForServer(problem?: string): void {
  show(
    "Which server?",
    markup`<p>Give the URL of an MCP server to read its reference.</p>${problemLine(problem)}
      <form><input name="url" aria-label="Server URL" placeholder="https://example.com/mcp" required><button class="try">Show the reference</button></form>`,
  );
  // A policy may forbid forms to navigate.
  onSubmit((url) => (location.search = new URLSearchParams({ url }).toString()));
}

export function showFailure(url: URL, finding: Finding): void {
  // Where this page is served as its folder, no inspector is beside it.
  const inspector =
    !location.pathname.endsWith("/") &&
    markup` <a href="./?${new URLSearchParams({ url: url.href }).toString()}">The inspector</a> finds the cause.`;
  const isForeign = url.origin !== location.origin;
  show(
    "The server could not be read",
    markup`<p>${place(url)}</p>${findingHtml(finding)}
      ${isForeign && markup`<p>It must be running, and allow the origin <code>${location.origin}</code>.${inspector}</p>`}
      <button type="button" class="try">Try again</button>`,
  );
  document.querySelector("button")?.addEventListener("click", () => location.reload());
}

type Ways = { signIn(): void; withToken(token: string): void };

export function askToSignIn(url: URL, problem: string | undefined, ways: Ways): void {
  show(
    "Sign in to read this reference",
    markup`<p>${place(url)} lists what it offers only after a sign-in.</p>${problemLine(problem)}
      <button type="button" class="try">Sign in</button>
      <p>Or enter a token. It is sent to that server only, and is not stored.</p>
      <form><input type="password" aria-label="Token" placeholder="Token" autocomplete="off" required><button class="plain">Use this token</button></form>`,
  );
  const button = document.querySelector("button");
  button?.addEventListener("click", () => {
    button.textContent = "Go on in the window that opens, or press again";
    ways.signIn();
  });
  onSubmit((token) => ways.withToken(token.replace(/^bearer\s+/i, "")));
}

/** A list that broke off must not pass for all that there is. */
export function warnOfGaps(findings: Finding[]): void {
  if (findings.length === 0) return;
  const warning = markup`<div class="gaps"><strong>This reference is incomplete.</strong>${findings.map(findingHtml)}</div>`;
  document.querySelector("main")?.insertAdjacentHTML("afterbegin", warning.text);
}

function onSubmit(handle: (value: string) => void) {
  document.querySelector("form")?.addEventListener("submit", (event) => {
    event.preventDefault();
    handle(document.querySelector("input")?.value.trim() ?? "");
  });
}
