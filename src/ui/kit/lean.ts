import { createContext } from "react";

/**
 * True in the build for other people's pages, which has no bridge, no storage, no settings and no Monaco. In front of an
 * `import()`, write the comparison out: the bundler decides on chunks before it follows a constant into another file.
 */
export const EMBEDDED = import.meta.env.MODE === "embed";

/** True in a docs card, which leaves validation to the server rather than fetch a validator as large as itself. */
export const Lean = createContext(false);
