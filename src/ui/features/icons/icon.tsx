import clsx from "clsx";
import { Image } from "lucide-react";
import { useCallback, useContext, useMemo, useState } from "react";
import { useStore } from "zustand";
import { clip } from "../../../core/base/format";
import { chooseIcon, imageOf } from "../../../core/content/icons";
import { Button } from "../../kit/button";
import { Offline } from "../../kit/offline";
import { watchScheme, type Scheme } from "../../kit/scheme";
import { useAsync } from "../../kit/use-async";
import { useTab } from "../../state/tab/context";
import type { SlotProps } from "../../state/tab/feature";
import { remoteIcons } from "./remote";

export function Icon({ owner, place }: SlotProps["Icon"]) {
  const remote = remoteIcons(useTab());
  const isOffline = useContext(Offline);
  const [scheme, setScheme] = useState<Scheme>("light");
  const watch = useCallback((element: HTMLElement) => watchScheme(element, setScheme), []);
  const source = useMemo(() => chooseIcon(owner, scheme), [owner, scheme]);
  const url = source?.kind === "remote" ? source.url : undefined;
  const isAllowed = useStore(remote.allowed, (origins) => url !== undefined && origins.includes(url.origin));
  const image = useAsync(
    useCallback(async () => {
      if (source?.kind === "remote") return isAllowed ? remote.load(source.url) : undefined;
      return source?.kind === "inline" ? imageOf(source.bytes) : source;
    }, [source, isAllowed, remote]),
  );

  const isHeading = place === "heading";
  const allow = (origin: string) => remote.allowed.setState((origins) => [...origins, origin], true);
  return (
    <span ref={watch} className="contents">
      {image && "src" in image && (
        <img
          src={image.src}
          alt={isHeading ? "Icon" : ""}
          className={clsx("shrink-0 object-contain", isHeading ? "size-6" : "size-4")}
        />
      )}
      {isHeading && image && "why" in image && (
        <span className="order-last w-full text-xs text-warn">The icon is not shown, because {image.why}.</span>
      )}
      {isHeading && url && !isAllowed && !isOffline && (
        <Button small look="quiet" icon={Image} className="order-last" onClick={() => allow(url.origin)}>
          Load icons from {clip(url.host, 40)}
        </Button>
      )}
    </span>
  );
}
