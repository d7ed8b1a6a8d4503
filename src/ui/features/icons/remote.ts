import { createStore } from "zustand/vanilla";
import { imageOf, MAX_ICON_BYTES } from "../../../core/content/icons";
import { perTab } from "../../state/tab/per-tab";

type Image = ReturnType<typeof imageOf>;

async function fetchIcon(url: URL): Promise<Image> {
  const response = await fetch(url, { credentials: "omit", redirect: "error", referrerPolicy: "no-referrer" });
  if (!response.ok) return { why: `${url.host} answered ${response.status}` };
  const parts: Uint8Array<ArrayBuffer>[] = [];
  const reader = response.body?.getReader();
  let size = 0;
  for (let chunk = await reader?.read(); chunk?.value && size <= MAX_ICON_BYTES; chunk = await reader?.read()) {
    parts.push(chunk.value);
    size += chunk.value.length;
  }
  void reader?.cancel();
  return imageOf(new Uint8Array(await new Blob(parts).arrayBuffer()));
}

/** A request tells its host that this page is open, so the user allows each origin first. */
export const remoteIcons = perTab(() => {
  const images = new Map<string, Promise<Image>>();
  return {
    allowed: createStore<string[]>(() => []),
    load(url: URL): Promise<Image> {
      const why = `${url.host} cannot be reached, redirects, or does not let a page read it`;
      const image = images.get(url.href) ?? fetchIcon(url).catch(() => ({ why }));
      images.set(url.href, image);
      return image;
    },
  };
});
