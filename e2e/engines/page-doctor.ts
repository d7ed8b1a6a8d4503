// The doctor as the page runs it, bundled so that a test can run it hundreds of times without drawing anything.
import { diagnose } from "../../src/core/features/doctor/diagnose";
import { Trace } from "../../src/core/trace/trace";
import { directNetwork } from "../../src/core/transport/direct";

window.doctor = (visit) => diagnose({ ...visit, network: directNetwork, trace: new Trace() });
