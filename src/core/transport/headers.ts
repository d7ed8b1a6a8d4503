import type { HeaderList } from "../trace/events";

/** Joins lists of headers. A name in a later list replaces that name, in any case, in the earlier ones. */
export const mergeHeaders = (...lists: HeaderList[]): HeaderList =>
  lists.reduce((earlier, later) => {
    const names = new Set(later.map(([name]) => name.toLowerCase()));
    return [...earlier.filter(([name]) => !names.has(name.toLowerCase())), ...later];
  });
