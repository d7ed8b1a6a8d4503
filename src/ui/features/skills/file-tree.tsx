import { FileText, Folder } from "lucide-react";
import { clip, formatBytes } from "../../../core/base/format";
import { fileAt, joinPath, MAIN_FILE } from "../../../core/client/extensions/skills/entry";
import { directoryListing } from "../../../core/client/extensions/skills/recorded";
import { reveal } from "../../../core/features/advice/hidden-text";
import { usePaged } from "../../kit/paged";
import type { JudgedSkill } from "./use-skill";
import { StatusMark, statusOf } from "./verdicts";

/** A file or a directory of a skill. Its own directory has the path "". */
export type Place = { path: string; isDirectory: boolean };

const MAX_DEPTH = 32;

export const nameIn = (path: string): string => reveal(clip(path.slice(path.lastIndexOf("/") + 1), 200));

/** All that the entry and the readings show, each directory before what is in it. */
export function placesOf({ entry, reads, directories }: JudgedSkill): Place[] {
  const places = new Map([["", true]]);
  function add(path: string, isDirectory: boolean) {
    const segments = path.split("/", MAX_DEPTH);
    for (let depth = 1; depth < segments.length; depth++) places.set(segments.slice(0, depth).join("/"), true);
    places.set(path, isDirectory);
  }
  for (const [directory, pages] of directories)
    for (const { name, isDirectory } of directoryListing(pages).children) add(joinPath(directory, name), isDirectory);
  for (const path of [MAIN_FILE, ...reads.keys(), ...entry.files.flatMap((file) => file.path ?? [])]) add(path, false);
  const orderOf = (path: string) => (path === MAIN_FILE ? "\0" : path.replaceAll("/", "\0"));
  return [...places]
    .map(([path, isDirectory]) => ({ path, isDirectory, order: orderOf(path) }))
    .sort((a, b) => (a.order < b.order ? -1 : 1));
}

type Props = { skill: JudgedSkill; places: Place[]; selected?: string; onOpen: (place: Place) => void; flat?: boolean };

export function FileTree({ skill, places, selected, onOpen, flat }: Props) {
  const { shown, more } = usePaged(places);
  return (
    <>
      <ul aria-label={flat ? "In this directory" : "Files"} className="rounded-md border py-1 text-xs">
        {shown.map((place) => {
          const { path, isDirectory } = place;
          const Icon = isDirectory ? Folder : FileText;
          const size = fileAt(skill.entry, path)?.size;
          const depth = flat || !path ? 0 : path.split("/", MAX_DEPTH).length;
          const isUnlisted = !isDirectory && !skill.entry.isDynamic && !fileAt(skill.entry, path);
          return (
            <li key={path}>
              <button
                type="button"
                aria-current={path === selected}
                onClick={() => onOpen(place)}
                style={{ paddingLeft: 8 + 14 * Math.min(depth, 8) }}
                className="flex h-6 w-full items-center gap-1.5 pr-2 text-left hover:bg-hover aria-[current=true]:bg-selected"
              >
                <Icon className="text-muted" />
                <span className="mr-auto truncate font-mono">{nameIn(path || skill.entry.root)}</span>
                <span className="shrink-0 text-muted">
                  {isUnlisted ? "not in the entry" : size !== undefined && formatBytes(size)}
                </span>
                <StatusMark status={statusOf(skill, place)} />
              </button>
            </li>
          );
        })}
      </ul>
      {more}
    </>
  );
}
