import { config } from "zod";

// Zod tries eval as each schema is made, which a strict page policy reports. Import this first.
config({ jitless: true });
