// The run-time half of the table of calls: the checks, joined to the versions of the built-ins.
import { routes } from "./builtins/routes.js";
import { provideRoutes } from "./checks.js";

provideRoutes(routes);

export { bind, callee, constructible, markSubclass, unobservable, unsafe } from "./checks.js";
