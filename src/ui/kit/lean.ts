import { createContext } from "react";

/** True in the build for other people's pages, which has no bridge, no storage, no settings and no Monaco. */
export const EMBEDDED = import.meta.env.MODE === "embed";

/** True in a docs card, which leaves validation to the server rather than fetch a validator as large as itself. */
export const Lean = createContext(false);
