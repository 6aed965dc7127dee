import { describeEditor } from "./hosts/editor.js";
import { Server } from "./support/tsserver.js";

describeEditor((project) => new Server(project));
