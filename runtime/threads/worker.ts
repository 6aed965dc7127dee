// The entry point of a worker that imports its modules as files.
import { takeAssignment } from "../platform/node/assignment.js";
import { importModule } from "./importing.js";
import { serve } from "./serving.js";

serve(takeAssignment(), importModule);
