// The entry point of a worker that imports its modules as files.
import { importModule } from "./importing.js";
import { serve } from "./serving.js";

serve(importModule);
