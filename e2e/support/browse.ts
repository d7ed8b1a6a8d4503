/** Goes through a sign-in as a browser would, and fills in the provider's form. Gives the URL that starts with `until`. */
export async function browse(url, until?, cookies = new Map(), body?) {
  if (until && String(url).startsWith(until)) return new URL(url);
  const headers = { cookie: [...cookies.values()].join("; ") };
  const response = await fetch(url, { redirect: "manual", headers, ...(body && { method: "POST", body }) });
  for (const cookie of response.headers.getSetCookie()) cookies.set(cookie.split("=")[0], cookie.split(";")[0]);
  const next = response.headers.get("location");
  if (next) return browse(new URL(next, url), until, cookies);
  return (await response.text()).includes("<form") ? browse(url, until, cookies, "user=ada") : undefined;
}
